export { refillSpare, reseed, uniforms } from './generator';
export { invert } from './inversion';
export { ziggurat } from './ziggurat';
export { alias } from './alias';
