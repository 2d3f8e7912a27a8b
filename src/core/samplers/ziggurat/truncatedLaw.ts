// A monotone density between two points: a ziggurat's tail, or what lies beside a pole.
import { lazy } from '../../base/lazy';
import { fineUniform, type Source } from '../../kernel/random';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { clamp } from '../../numerics/doubles';

/** The cells are right to 1e-16 of the mass, so a tail of this mass still has five digits. A smaller one is analysed anew. */
const FAR_OUT = 1e-11;
/**
 * A part with more mass than this comes up often enough for inversion to slow the whole. It is cut into strips of equal
 * mass, and each is drawn by rejection under a rectangle (Ahrens, 1993).
 */
const [LEAST_STRIPPED, STRIPS] = [1e-4, 32];
/** A strip whose density falls by more than this factor is inverted after all. */
const STEEPEST = 8;

interface Strip {
  from: number;
  width: number;
  top: number;
  bottom: number;
}

export class TruncatedLaw {
  private readonly beyondNear: number;
  private readonly beyondFar: number;

  /** It measures from `far`, so that a tail keeps its digits. */
  constructor(
    private readonly law: DensityLaw,
    private readonly near: number,
    private readonly far: number,
  ) {
    [this.beyondNear, this.beyondFar] = [near, far].map((x) => (far > near ? law.massAbove(x) : law.massBelow(x)));
  }

  draw(source: Source): number {
    if (this.beyondNear - this.beyondFar < LEAST_STRIPPED) return this.quantile(fineUniform(source));
    const index = Math.floor(STRIPS * source.uniform());
    const strip = this.strips()[index];
    if (!strip) return this.quantile((index + fineUniform(source)) / STRIPS);
    for (;;) {
      const x = strip.from + strip.width * source.uniform();
      const y = strip.top * source.uniform();
      if (y < strip.bottom || y < this.law.pdf(x)) return x;
    }
  }

  /** The one at the far end is left to inversion, which has no last value. */
  private readonly strips = lazy(() => {
    const edges = Array.from({ length: STRIPS }, (_, i) => this.quantile((i + 1) / STRIPS));
    return edges.map((to, i): Strip | undefined => {
      const [from, heights] = [edges[i - 1], i ? [edges[i - 1], to].map((x) => this.law.pdf(x)) : [0]];
      const [top, bottom] = [Math.max(...heights), Math.min(...heights)];
      return top < STEEPEST * bottom && Number.isFinite(to - from)
        ? { from, width: to - from, top, bottom }
        : undefined;
    });
  });

  /** The point that has this share of the mass between it and the far end. */
  private quantile(u: number): number {
    const { law, near, far } = this;
    const p = (1 - u) * this.beyondFar + u * this.beyondNear;
    if (far > near) return clamp(p < FAR_OUT ? law.upperQuantile(p) : law.fromRight(p), near, far);
    return clamp(p < FAR_OUT ? law.quantile(p) : law.fromLeft(p), far, near);
  }
}
