export { alias } from './alias';
export { asRows, firstNotFinite, firstOutside, put, rowsWhere, take, takeRows } from './columns';
export { cos, exp, log, log1p, pow, sin } from './elementary';
export { refillSpare, reseed, uniforms, words } from './generator';
export { invert } from './inversion';
export { sobol, strata } from './points';
export { expOfOne, log1pOfOne, logOfOne } from './scalars';
export { search } from './search';
export { rowsBetween, sumOfProducts, sumsOfPowers } from './sums';
export { cellOf, position, tally } from './tally';
export { rejectedRows, settle, ziggurat } from './ziggurat';
// Exported only so that the compiler keeps each a function of its own, which gives its loop all the registers.
export { squeeze } from './ziggurat';
export { drawFromOrigin, drawFromOrigins, drawFromZero } from './rows';
