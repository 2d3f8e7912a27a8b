import erfc from '@stdlib/math-base-special-erfc';
import erfcx from '@stdlib/math-base-special-erfcx';

export { default as digamma } from '@stdlib/math-base-special-digamma';
export { default as erf } from '@stdlib/math-base-special-erf';
export { default as gamma } from '@stdlib/math-base-special-gamma';
export { default as logGamma } from '@stdlib/math-base-special-gammaln';
export { default as incompleteGamma } from '@stdlib/math-base-special-gammainc';
export { erfc, erfcx };

export const logErfc = (x: number): number => (x < 1 ? Math.log(erfc(x)) : Math.log(erfcx(x)) - x * x);
