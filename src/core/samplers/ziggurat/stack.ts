// The layers over one monotone piece, built from the top down for a given common area A.
// With w the distance from the piece's origin, the layer under height y ends at the w where w (y - pdf(w)) = A.
import { LIMITS } from '../../base/limits';
import { CDF_TOLERANCE } from '../../laws/common/accuracy';
import type { Piece } from '../../laws/common/features';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { clamp, spacing, TINY } from '../../numerics/doubles';
import { crossing } from '../../numerics/roots';

/** Heights are those of the PDF, so areas are probabilities. */
export interface Stack {
  piece: Piece;
  /** 1 if the piece falls to the right, and -1 if to the left. */
  direction: number;
  /** The corners (w_k, y_k). Layer k is [0, w_(k+1)] × [y_(k+1), y_k], and the base is [0, w_last] × [0, y_last]. */
  widths: number[];
  heights: number[];
  /** What no layer covers: at a pole the part above y_1; the base; and all that lies beyond w_last. */
  cap: number;
  base: number;
  tail: number;
}

export const layersOf = (stack: Stack): number => stack.widths.length - 1;
export const remainderOf = (stack: Stack): number => stack.cap + stack.base + stack.tail;

export const cornerX = ({ piece, direction }: Pick<Stack, 'piece' | 'direction'>, width: number): number =>
  width >= Math.abs(piece.end - piece.origin) ? piece.end : piece.origin + direction * width;

/** Builds one piece's stack for any area. */
export class StackBuilder {
  readonly mass: number;
  readonly direction: number;
  private readonly length: number;
  private readonly massPastEnd: number;
  /** The PDF at the end. If it jumps up there, the value at the end itself may be that of the next piece. */
  private readonly lowest: number;

  constructor(
    private readonly law: DensityLaw,
    readonly piece: Piece,
  ) {
    this.direction = Math.sign(piece.end - piece.origin);
    this.length = Math.min(Math.abs(piece.end - piece.origin), Number.MAX_VALUE);
    this.massPastEnd = this.massPast(piece.end);
    const inside = piece.end - this.direction * spacing(piece.end);
    this.lowest = Number.isFinite(piece.end) ? Math.min(law.pdf(piece.end), law.pdf(inside)) : 0;
    this.mass = Math.max(0, this.massPast(piece.origin) - this.massPastEnd);
  }

  /** With `layers` left out, layers are added for as long as more than A remains. */
  build(area: number, layers?: number): Stack {
    const { piece, direction } = this;
    const stack: Stack = { piece, direction, widths: [0], heights: [piece.peak], cap: 0, base: 0, tail: this.mass };
    if (layers === 0 || (layers === undefined && this.mass <= area)) return stack;
    if (piece.peak === Infinity) this.capPole(stack, area);
    const { widths, heights } = stack;
    const measure = (): number => {
      const last = widths.length - 1;
      stack.base = widths[last] * heights[last];
      stack.tail = Math.max(0, this.massPast(cornerX(this, widths[last])) - this.massPastEnd);
      return stack.base + stack.tail;
    };
    // Where the PDF underflows, the rest is left to the tail.
    const needsLayer = (): boolean =>
      measure() > area && heights[heights.length - 1] > TINY && widths.length <= LIMITS.mostLayers;
    while (layers === undefined ? needsLayer() : widths.length <= layers) this.addLayer(widths, heights, area);
    measure();
    return layersOf(stack) > 0 ? stack : this.build(area, 0);
  }

  private massPast(x: number): number {
    return this.direction > 0 ? this.law.massAbove(x) : this.law.massBelow(x);
  }

  /** The top corner is put where half a layer's mass lies nearer to the pole, if doubles reach that far in. */
  private capPole(stack: Stack, area: number): void {
    const { law, piece, direction } = this;
    const past = this.massPastEnd + this.mass - area / 2;
    const x = direction > 0 ? law.upperQuantile(past) : law.quantile(past);
    // At 64 doubles from the pole, the distance to it still has six bits.
    const least = Math.max(64 * spacing(piece.origin), 1e-290);
    const corner = cornerX(this, clamp(Math.abs(x - piece.origin), least, this.length));
    stack.widths[0] = Math.abs(corner - piece.origin);
    stack.heights[0] = law.pdf(corner);
    stack.cap = Math.max(0, this.massPastEnd + this.mass - this.massPast(corner) - stack.widths[0] * stack.heights[0]);
  }

  private addLayer(widths: number[], heights: number[], area: number): void {
    const last = widths.length - 1;
    const top = heights[last];
    const pdf = (w: number): number => {
      const x = cornerX(this, w);
      // The analysis passes over zero itself, where a formula may have any value.
      return x === this.piece.end ? this.lowest : this.law.pdf(x || this.direction * TINY);
    };
    const excess = (w: number): number => w * (top - pdf(w)) - area;
    // The rounding error of the excess grows with the size of the PDF's logarithm. But however rough the PDF is, layers
    // must have equal areas, so a corner is then put off the curve.
    const rounding = 1e-15 * (area + widths[last] * top) * (1 + Math.abs(this.law.logMass) / 4);
    const tolerance = Math.min(rounding, CDF_TOLERANCE * area);
    let [low, atLow] = [widths[last], -area];
    let [high, atHigh] = [low, atLow];
    const lastStep = last > 0 ? low - widths[last - 1] : 0;
    // Down the face of a jump, layer after layer ends at one place.
    if (last > 0 && excess(low) >= 0) atHigh = 0;
    for (
      let step = Math.max(1.05 * lastStep, area / top, Number.MIN_VALUE);
      atHigh < 0 && high < this.length;
      step *= 3
    ) {
      [low, atLow] = [high, atHigh];
      high = Math.min(low + step, this.length);
      atHigh = excess(high);
    }
    const roundingOfWidth = spacing(cornerX(this, high)) / (high - widths[last]);
    const noise = area * (1e-10 + roundingOfWidth) + 30 * this.law.noise * low * top;
    const width = atHigh < 0 ? high : crossing(excess, low, atLow, high, atHigh, tolerance, noise);
    // At a jump, or the end of the piece, the corner is off the curve.
    const onCurve = pdf(width);
    const fits = Math.abs(width * (top - onCurve) - area) <= tolerance;
    widths.push(width);
    heights.push(fits ? onCurve : Math.max(0, top - area / width));
  }
}
