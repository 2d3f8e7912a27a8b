export { refillSpare, reseed, uniforms } from './generator';
export { invert } from './inversion';
export { settleWedges, ziggurat } from './ziggurat';
export { alias } from './alias';
export { cellOf, position, tally } from './tally';
