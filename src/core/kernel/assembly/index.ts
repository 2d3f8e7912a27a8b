export { refillSpare, reseed, uniforms } from './generator';
export { invert } from './inversion';
export { settle, ziggurat } from './ziggurat';
export { alias } from './alias';
export { cellOf, position, tally } from './tally';
