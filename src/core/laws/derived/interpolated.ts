// Laws that each take an analysis, for every value of a continuous y. A few dozen are analysed, and F(x | y) is
// interpolated between them. It is taken at a fixed share of the way between two marks of the law, such as its ends and
// quartiles, which move with y. So it stays smooth in y where an end or a narrow peak passes x.
import { lazy } from '../../base/lazy';
import { charge } from '../../base/budget';
import { DEGREE, interpolate, nodesOn, truncationError } from '../../numerics/chebyshev';
import { clamp, countBelow, sum } from '../../numerics/doubles';
import { splitBestFirst } from '../../numerics/subdivision';
import { convexSupportOf, cornersOf, inheritedFrom, tailMass, type Law } from '../common/law';
import { DensityLaw } from '../density/densityLaw';
import { CdfLaw } from '../tabulated/cdfLaw';
import { atLogOdds, logOddsOf } from './conditionals';
import { unlessExcused } from './finiteMixture';

/** y is followed out to tails of e^-32 = 1e-14. */
const LAST_ODDS = 32;
/** A piece is good if its error is under the first, or the probability that it misplaces is under the second. */
const [TOLERANCE, FLOOR] = [1e-11, 1e-14];
/** A budget of a few seconds. */
const [MOST_SPLITS, MOST_BREAKS] = [24, 12];
/** A piece ends this far inside a break, in log-odds, so that all of its laws are on one side of a jump. */
const INSIDE = 1e-10;
const TESTED = [1e-6, 1e-3, 0.03, 0.15, 0.35, 0.5, 0.65, 0.85, 0.97, 0.999, 1 - 1e-6];

/** Some laws at the Chebyshev nodes of an interval of y. */
interface Piece {
  odds: [number, number];
  nodes: number[];
  laws: Law[];
  /** For each node, ascending. They are equally many. */
  marks: number[][];
  corners: number[][];
  /** Whether the first and the last of those end the support. */
  hasEnds: boolean[];
  /** The probability that it misplaces, or zero if it is good. */
  error: number;
}

/** The far tails of a density would each take another analysis, and the mixture has no use for them. */
const tailOf = (law: Law, x: number, isUpper: boolean): number =>
  law instanceof DensityLaw ? (isUpper ? law.massAbove(x) : law.massBelow(x)) : tailMass(law, x, isUpper);

/** The place among `to` that x has among `from`. It is measured from the nearer mark, which keeps its digits at an end. */
function moved(x: number, from: number[], to: number[]): number {
  const k = clamp(countBelow(from, x), 1, from.length - 1);
  const near = x - from[k - 1] < from[k] - x ? k - 1 : k;
  return to[near] + ((x - from[near]) * ((to[k] - to[k - 1]) / (from[k] - from[k - 1])) || 0);
}

function errorOf(laws: Law[], marks: number[][]): number {
  const [central, own] = [laws[DEGREE / 2], marks[DEGREE / 2]];
  if (marks.some(({ length }) => length !== own.length || length < 2)) return 1;
  const width = central.quantile(0.75) - central.quantile(0.25);
  const ofMarks = own.map((_, k) => truncationError(interpolate(marks.map((each) => each[k] - own[k]))) / width);
  const ofTails = TESTED.map((p) => central.quantile(p)).map((x) =>
    truncationError(interpolate(laws.map((law, j) => tailOf(law, moved(x, own, marks[j]), false)))),
  );
  return Math.min(1, Math.max(...ofMarks, ...ofTails)) || 0;
}

function pieceOver(outer: Law, given: (y: number) => Law, odds: [number, number]): Piece {
  const nodes = nodesOn(atLogOdds(outer, odds[0]), atLogOdds(outer, odds[1]));
  const found = nodes.map((y) => unlessExcused(Math.min(outer.cdf(y), outer.survival(y)), () => given(y)));
  const laws = found.map((law) => law ?? found.find(Boolean) ?? given(atLogOdds(outer, 0.4)));
  const corners = laws.map(cornersOf);
  const withQuartiles = laws.map((law, j) =>
    [...corners[j], law.quantile(0.25), law.quantile(0.75)].sort((a, b) => a - b),
  );
  const isSteady = corners.every(({ length }) => length === corners[0].length);
  const [{ marks, error }] = [corners, withQuartiles, nodes.map(() => [0, 1])]
    .map((each) => ({ marks: each, error: errorOf(laws, each) }))
    .filter((each, i) => i === 2 || (isSteady && each.marks[0].length > 1))
    .sort((a, b) => a.error - b.error);
  const mass = 1 / (1 + Math.exp(-odds[1])) - 1 / (1 + Math.exp(-odds[0]));
  const misplaced = mass * (found.includes(undefined) ? 1 : error);
  const isGood = misplaced < Math.max(FLOOR, TOLERANCE * mass) || nodes[0] === nodes[DEGREE];
  return {
    odds,
    nodes,
    laws,
    marks,
    corners: isSteady ? corners : nodes.map(() => []),
    hasEnds: convexSupportOf(laws[DEGREE / 2]).map((end) => isSteady && Math.abs(end) < 1e150),
    error: isGood ? 0 : misplaced,
  };
}

class InterpolatedLaw extends CdfLaw {
  readonly support: readonly [number, number];
  readonly lattice = false;
  /** Those of the barycentric formula. */
  private readonly weights: number[];
  private readonly marks: number[];

  constructor(
    private readonly piece: Piece,
    y: number,
    error: number,
  ) {
    const { nodes, marks, laws } = piece;
    super(inheritedFrom(laws[DEGREE / 2], { error, leftOut: FLOOR }));
    const exact = nodes.indexOf(y);
    const terms = nodes.map((node, j) =>
      exact >= 0 ? Number(j === exact) : ((j % 2 ? -1 : 1) * (j % DEGREE ? 1 : 0.5)) / (y - node),
    );
    const total = sum(terms);
    this.weights = terms.map((term) => term / total);
    this.marks = this.blend(marks);
    const corners = this.corners();
    const [from, to] = piece.hasEnds;
    this.support = [from ? corners[0] : -Infinity, to ? corners[corners.length - 1] : Infinity];
    charge(4);
  }

  cdf(x: number): number {
    return this.tail(x, false);
  }

  survival(x: number): number {
    return this.tail(x, true);
  }

  readonly corners = lazy(() => this.blend(this.piece.corners));

  regimeAt(x: number): number {
    return countBelow(this.corners(), x);
  }

  private blend(rows: number[][]): number[] {
    return rows[0].map((first, k) => rows.reduce((total, row, j) => total + this.weights[j] * (row[k] - first), first));
  }

  private tail(x: number, isUpper: boolean): number {
    const { weights, marks, piece, support } = this;
    if (x <= support[0] || x >= support[1]) return Number(x <= support[0] === isUpper);
    charge(3);
    let total = 0;
    for (let j = 0; j <= DEGREE; j++)
      total += weights[j] * tailOf(piece.laws[j], moved(x, marks, piece.marks[j]), isUpper);
    return clamp(total, 0, 1);
  }
}

/** The first pieces end at the `breaks` of y. Between those the laws change smoothly, and no window can hide from the nodes. */
export function interpolatedLaws(outer: Law, given: (y: number) => Law, breaks: number[]): (y: number) => Law {
  const cuts = [-LAST_ODDS, ...logOddsOf(outer, breaks.slice(0, MOST_BREAKS)), LAST_ODDS];
  const first = cuts.slice(1).map((to, i) => pieceOver(outer, given, [cuts[i] + INSIDE, to - INSIDE]));
  const pieces = splitBestFirst(first, {
    order: (a, b) => b.error - a.error,
    split({ odds: [from, to] }) {
      const half = Math.sinh((Math.asinh(from) + Math.asinh(to)) / 2) || 0.01;
      return [pieceOver(outer, given, [from, half]), pieceOver(outer, given, [half, to])];
    },
    isDone: ({ error }, splits) => error === 0 || splits + first.length > MOST_SPLITS,
  }).toSorted((a, b) => a.odds[0] - b.odds[0]);
  const [ends, error] = [pieces.map(({ nodes }) => nodes[DEGREE]), sum(pieces.map((piece) => piece.error))];
  return (y) => {
    const piece = pieces[Math.min(countBelow(ends, y), pieces.length - 1)];
    // A little way past the last node, a polynomial still holds.
    const [first, last] = [piece.nodes[0], piece.nodes[DEGREE]];
    return new InterpolatedLaw(piece, clamp(y, first - (last - first) / 100, last + (last - first) / 100), error);
  };
}
