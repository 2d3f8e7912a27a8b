// The subject's law at several values of one param.
import type { Progress } from '../base/callbacks';
import { Refusal } from '../base/diagnostics';
import { formulasOf } from '../language/model';
import type { ParamValue } from '../language/resolve';
import type { Law } from '../laws/common/law';
import { formulasIn } from '../model/graph';
import { evenPoints } from '../numerics/doubles';
import type { Axis } from '../pictures/axis';
import type { Frame } from '../pictures/frame';
import { frameAround, outlineOf, type Outline } from '../pictures/outline';
import { Plan } from '../sampling/plan';
import { Program } from '../sampling/program';
import { kolmogorovDistance } from '../statistics/distance';
import { claimedLaw } from './claims';
import { comparisonsOf, distanceInWords, nameOfClaim } from './comparison';
import { applyControls, type LabRequest } from './controls';
import { wholeParams } from './wholeParams';

export interface SweptLaw {
  value: number;
  outline?: Outline;
  /** The height that the plot must hold: that of the peak, or else of the bulk beside a pole. */
  top?: number;
  isCutOff?: boolean;
  /** For each law that `compare` names. */
  compared: { outline: Outline; distance: string }[];
  problem?: string;
}

export interface SweepReport {
  variable: string;
  param: string;
  frame?: Frame;
  laws: SweptLaw[];
  comparisons: { name: string; movesWithParam: boolean }[];
}

/** The laws at one value of the param, or why there are none. */
interface Found {
  law?: Law;
  others: Law[];
  problem?: string;
}

const VALUES = 5;

/** A param that only a method uses leaves the law as it is. */
export function sweepableParams(program: Program): ParamValue[] {
  const definitions = program.ancestryThroughOwnLaws([program.subject, ...program.definitions.conditions]);
  const used = program.namesBehind(definitions.flatMap(formulasIn));
  return program.params.filter(({ name, range }) => used.has(name) && range?.every(Number.isFinite));
}

/** Evenly spaced values, and values that crowd toward the lower end, as suits a count or a scale. */
function spacings([from, to]: [number, number], isWhole: boolean): number[][] {
  const rounded = (x: number, digits: number): number => {
    const near = Number(x.toPrecision(digits));
    return isWhole ? Math.round(near) : near;
  };
  const shares = evenPoints(0, 1, VALUES - 1).slice(1, -1);
  const step = 10 ** Math.floor(Math.log10((to - from) / 20));
  const even = shares.map((t) => rounded(step * Math.round((from + t * (to - from)) / step), 12));
  // Under a factor of 4 between the ends, the two spacings differ too little to matter.
  const isWide = from >= 0 && to >= 4 * from;
  const crowded = shares.map((t) => rounded(from > 0 ? from * (to / from) ** t : to * t ** 3, 2));
  return (isWide ? [even, crowded] : [even]).map((inner) => [...new Set([from, ...inner, to])]);
}

/** Crowded values are taken only if they part the laws this many times better than even ones, which are easier to read. */
const CLEARLY_BETTER = 1.5;

/** The spacing whose middle law is furthest from the laws at both ends. */
function valuesToShow(range: [number, number], isWhole: boolean, at: (value: number) => Found): number[] {
  const [even, crowded] = spacings(range, isWhole);
  if (!crowded || crowded.length < even.length) return even;
  const apart = (values: number[]): number => {
    const [first, middle, last] = [range[0], values[values.length >> 1], range[1]].map((value) => at(value).law);
    const distances = [first, last].flatMap((end) => (end && middle ? kolmogorovDistance(middle, end).value : []));
    return distances.length ? Math.min(...distances) : 0;
  };
  return apart(crowded) > CLEARLY_BETTER * apart(even) ? crowded : even;
}

/** A peak that is this many times as high as the density at any of the middle 98% of the draws is taken for a pole. */
const POLE = 3;
/** Peaks that differ by more than this factor get a log axis, since the lowest would be under ten pixels high. */
const WIDEST_LINEAR = 40;

function topOf(law: Law, { curve, stems }: Outline): Pick<SweptLaw, 'top' | 'isCutOff'> {
  const heaviest = Math.max(0, ...stems.map(({ mass }) => mass));
  const peak = Math.max(0, ...curve.map(([, y]) => y));
  const highestWithin = (tail: number): number => {
    const heights = evenPoints(tail, 1 - tail, 16).map((p) => law.pdf(law.quantile(p)));
    return Math.max(0, ...heights.filter(Number.isFinite));
  };
  const isCutOff = !law.lattice && peak > 0 && !(peak <= POLE * highestWithin(0.01));
  return { top: Math.max(heaviest, isCutOff ? Math.min(peak, 1.5 * highestWithin(0.15)) || peak : peak), isCutOff };
}

/** An even grid would miss the peak of a law that is much narrower than the others. */
function fineOutline(law: Law, axis: Axis): Outline {
  const quantiles = law.cost === 'integral' ? [] : evenPoints(0.005, 0.995, 66).map((p) => law.quantile(p));
  return outlineOf(law, axis, 1, quantiles);
}

function frameOfAll(laws: Law[], axes: LabRequest['controls']['axes']): Frame {
  // The outer quantiles of the widest laws, drawn in a little so that the narrow ones stay readable.
  const spread = {
    support: [
      Math.min(...laws.map(({ support }) => support[0])),
      Math.max(...laws.map(({ support }) => support[1])),
    ] as const,
    quantile: (p: number) => (p < 0.5 ? Math.min : Math.max)(...laws.map((law) => law.quantile(0.01 + 0.98 * p))),
  };
  const hasAtoms = laws.some((law) => law.atoms().length > 0);
  // Together they may look heavy-tailed where few of them are.
  const heavy = laws.filter((law) => frameAround(law, hasAtoms).logY);
  return frameAround(spread, hasAtoms, axes === 'auto' && 2 * heavy.length < laws.length ? 'linear' : axes);
}

function lawsOf(build: () => Program): Found {
  try {
    const program = build();
    const { law, obstacle } = new Plan(program).truth();
    const others = comparisonsOf(program).map((claim) => claimedLaw(claim, program).law);
    return { law, others, problem: obstacle && `out of reach: ${obstacle}` };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { others: [], problem: error.message };
  }
}

export function sweep(request: LabRequest, progress?: Progress): SweepReport {
  const { plan, request: applied } = applyControls(request);
  const { program } = plan;
  const { swept, axes = 'auto' } = request.controls;
  const sliders = sweepableParams(program);
  const { name = '', range } = sliders.find((param) => param.name === swept) ?? sliders.at(0) ?? {};
  if (!range) throw new Refusal('a sweep needs a param with a range');
  const isWhole =
    wholeParams(program).includes(name) || (range.every(Number.isInteger) && range[1] - range[0] >= VALUES - 1);
  const found = new Map<number, Found>();
  const at = (value: number): Found => {
    progress?.(found.size / (VALUES + 1));
    const params = { ...applied.params, [name]: value };
    const laws = found.get(value) ?? lawsOf(() => new Program(program.model, { variable: applied.variable, params }));
    found.set(value, laws);
    return laws;
  };
  const values = valuesToShow(range, isWhole, at);
  const known = values.flatMap((value) => at(value).law ?? []);
  const frame = known.length ? frameOfAll(known, axes) : undefined;
  const laws = values.map((value): SweptLaw => {
    const { law, others, problem } = at(value);
    if (!law || !frame) return { value, problem, compared: [] };
    const outline = fineOutline(law, frame.x);
    const compared = others.map((other) => ({
      outline: fineOutline(other, frame.x),
      distance: distanceInWords(law, other),
    }));
    return { value, outline, ...topOf(law, outline), compared };
  });
  // A pole must not flatten the laws that have a peak.
  const highestPeak = Math.max(0, ...laws.map(({ top = 0, isCutOff }) => (isCutOff ? 0 : top)));
  for (const law of laws) if (law.isCutOff && highestPeak) law.top = Math.min(law.top ?? 0, 2 * highestPeak);
  const tops = laws.flatMap(({ top }) => top || []);
  const needsLog = axes === 'auto' && Math.max(...tops) > WIDEST_LINEAR * Math.min(...tops);
  return {
    variable: program.subject,
    param: name,
    frame: frame && { ...frame, logY: frame.logY || needsLog },
    laws,
    comparisons: comparisonsOf(program).map((claim) => ({
      name: nameOfClaim(claim, program),
      movesWithParam: program.namesBehind(formulasOf(claim.distribution)).has(name),
    })),
  };
}
