import { middle, spacing } from './doubles';

/**
 * Bisection: the neighbouring doubles in [a, b] between which `reached` turns from false to true. It stops sooner at a
 * bracket that `isNarrow` accepts.
 */
export function boundary(
  reached: (x: number) => boolean,
  a: number,
  b: number,
  isNarrow?: (a: number, b: number, middle: number) => boolean,
): [number, number] {
  for (;;) {
    const probe = middle(a, b);
    if (!(probe > a && probe < b) || isNarrow?.(a, b, probe)) return [a, b];
    if (reached(probe)) b = probe;
    else a = probe;
  }
}

/**
 * Where an increasing f crosses zero in [a, b], given f(a) < 0 <= f(b). Secant steps, with a halving whenever they
 * are slow. It stops at |f| <= tolerance, or at |f| <= noise once they are slow, or just past a jump of f.
 */
export function crossing(
  f: (x: number) => number,
  a: number,
  fa: number,
  b: number,
  fb: number,
  tolerance = 0,
  noise = tolerance,
): number {
  let [older, fOlder, newer, fNewer] = [a, fa, b, fb];
  let slowSteps = 0;
  while (fb > tolerance) {
    const margin = spacing(newer);
    let x = newer - (fNewer / (fNewer - fOlder)) * (newer - older);
    if (Math.abs(x - newer) < margin) x = newer + (fNewer < 0 ? margin : -margin);
    if (!(x > a && x < b) || slowSteps >= 2) x = middle(a, b);
    if (!(x > a && x < b)) break;
    const fx = f(x);
    if (Math.abs(fx) <= tolerance) return x;
    slowSteps = Math.abs(fx) < Math.min(-fa, fb) / 2 ? 0 : slowSteps + 1;
    if (slowSteps > 0 && Math.abs(fx) <= noise) return x;
    older = newer;
    fOlder = fNewer;
    newer = x;
    fNewer = fx;
    if (fx < 0) {
      a = x;
      fa = fx;
    } else {
      b = x;
      fb = fx;
    }
  }
  return b;
}
