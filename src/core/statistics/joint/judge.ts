// Judges how several columns depend on one another: by their conditional CDFs, or else against our own draws.
import type { Progress } from '../../base/callbacks';
import { unlessRefused } from '../../base/diagnostics';
import { formatCount, listInWords } from '../../base/format';
import { lazy } from '../../base/lazy';
import { ONE } from '../../functions/algebra';
import { formulaLaw } from '../../laws/fixedLaw';
import type { Program } from '../../sampling/program';
import { drawsOf, judge, judgementOf, MOST_COLLISIONS, type Judgement } from '../battery/battery';
import { cellsFor } from '../battery/cells';
import { SERIAL, successiveRows } from '../battery/serialTest';
import { ANDERSON, COARSE_BINS, FAR_TAILS, FINE_BINS, KOLMOGOROV } from '../battery/shapeTests';
import type { Finding, Result } from '../battery/test';
import { uniformsOf } from '../battery/uniforms';
import { RANK_STEPS } from '../ranks';
import { ownDraws, roundedLike, type Column } from './columns';
import { conditionalsOf, conditionalUniforms, type Conditional } from './conditionals';
import { brokenCondition, brokenFormula } from './formulas';
import { MOST_IN_TRIPLES, testOfSets, type Coordinate } from './grids';
import { misfitInWords, pooled, residualsOf, worstMisfit, type Misfit } from './pooled';

export interface JointJudgement extends Judgement {
  /** How many of our own draws they were held against. Left out, it was the conditional CDFs. */
  ownDraws?: number;
  untested: string[];
  /** For a picture: our own draws, and the rectangle that is furthest off. It is marked only if it is plainly so. */
  plane(): { ours: Float64Array[]; misfit: Misfit; isPlain: boolean };
}

type Named = Result & { name: string };

const UNIFORM = lazy(() => formulaLaw(ONE, 'u', [0, 1], false));
const SHAPE_TESTS = [FAR_TAILS, KOLMOGOROV, ANDERSON, COARSE_BINS, FINE_BINS];
/** The worst of some 18,000 rectangles is this far off by chance less than once in a hundred checks. */
const PLAIN_EXCESS = 5;
/** Our own draws must pass at this rate, or the conditional CDFs are not trusted to fail the user's. */
const AUDIT_RATE = 0.05;

function gridTests(coordinates: Coordinate[], rows: number, prefix = ''): Named[] {
  const { length } = coordinates;
  const sizes = new Map([[length, 'all together'], [2, 'pairs']]); // prettier-ignore
  if (length <= MOST_IN_TRIPLES) sizes.set(3, 'triples');
  return [...sizes].flatMap(([size, name]) => {
    const result = size > 1 && testOfSets(coordinates, size, rows);
    return result ? [{ name: prefix + name, ...result }] : [];
  });
}

/** Undefined if a conditional law is out of reach. */
function conditionalTests(conditionals: Conditional[], columns: Column[], table: Float64Array[]): Named[] | undefined {
  const results: Named[] = [];
  const coordinates: Coordinate[] = [];
  for (const [j, conditional] of conditionals.entries()) {
    const { name, law, precision } = columns[j];
    if (conditional.kind === 'determined') continue;
    let uniforms = conditional.kind === 'drawn' ? conditionalUniforms(conditional, j, columns, table) : undefined;
    if (uniforms) {
      const given = listInWords(coordinates.map((earlier) => earlier.name));
      const { p, lead } = judge(drawsOf(name, uniforms), UNIFORM(), 1, SHAPE_TESTS);
      const message = `${name} does not follow its law given ${given}: its conditional CDF should be uniform, but has ${lead?.message}`;
      results.push({ name: `${name} given ${given}`, p, explain: () => ({ message }) });
    } else if (conditional.kind === 'independent' && law) {
      const values = table[j];
      const sorted = values === columns[j].values ? columns[j].sorted : values.toSorted();
      uniforms = uniformsOf({ name, values, sorted, precision, stream: j }, law, cellsFor(law, precision)).values;
    }
    // A value outside the support has no uniform.
    if (uniforms?.length !== table[j].length) return undefined;
    coordinates.push({ name, ranks: Uint16Array.from(uniforms, (u) => Math.min(u * RANK_STEPS, RANK_STEPS - 1)) });
  }
  return [...results, ...gridTests(coordinates, table[0].length)];
}

/** Of a column with no true law to hold its precision against. */
function tooCoarse(column: Column, ours: Float64Array): Finding[] {
  const rounded = roundedLike(column, ours);
  const merged = rounded.filter((x, i) => x === rounded[i - 1] && ours[i] !== ours[i - 1]).length;
  const message = `the values of ${column.name} are too coarse to be draws of this law (${column.precision.label})`;
  return merged > MOST_COLLISIONS * ours.length ? [{ test: 'precision', p: 0, message }] : [];
}

/** `coordinates` are ranked among our own draws. A column that is determined by the others adds nothing to them. */
function twoSampleTests(coordinates: Coordinate[], columns: Column[], conditionals: Conditional[]): Named[] {
  const rows = columns[0].values.length;
  const singly = (name: string, some: Coordinate[]): Named[] =>
    [testOfSets(some, 1, rows) ?? []].flat().map((result) => ({ name, ...result }));
  const withoutLaw = coordinates.filter((_, j) => !columns[j].law);
  const free = coordinates.filter((_, j) => conditionals[j].kind !== 'determined');
  const residuals = residualsOf(free);
  const given = residuals
    .slice(1)
    .map(({ name, ranks }) => ({ name: `${name}, given the variables before it,`, ranks }));
  return [
    ...singly('each variable alone', withoutLaw),
    ...gridTests(free, rows),
    ...singly('residuals', given),
    ...gridTests(residuals, rows, 'residuals in '),
  ];
}

function untestedOf(columns: Column[], conditionals: Conditional[], draws?: number): string[] {
  const means = draws ? `against ${formatCount(draws)} of our own draws` : 'on a grid of 32 by 32';
  const withoutLaw = listInWords(columns.flatMap(({ name, law }) => (law ? [] : name)));
  const free = conditionals.filter(({ kind }) => kind !== 'determined').length;
  return [
    `any dependence too fine to show ${means}`,
    withoutLaw && `the support, the far tails and the repeats of ${withoutLaw}, for want of a true law of each`,
    free > 3
      ? `most dependence that shows only among ${free > MOST_IN_TRIPLES ? 'three' : 'four'} variables or more`
      : '',
  ].filter(Boolean);
}

const pass = (results: Named[] | undefined, rate: number): boolean =>
  results?.every(({ p }) => p * results.length >= rate) ?? false;

export function judgeJointly(
  program: Program,
  columns: Column[],
  alpha: number,
  isOrderTested: boolean,
  progress?: Progress,
): JointJudgement {
  const theirs = columns.map(({ values }) => values);
  const ours = lazy(() => ownDraws(program, columns, progress));
  const oursRounded = lazy(() => ours().map((values, j) => roundedLike(columns[j], values)));
  const coordinates = lazy(() => pooled(columns, ours()));
  const { conditionals, conditions } = conditionalsOf(program, columns);

  // Rounding, in the file or in our arithmetic, can spoil a formula or a conditional CDF. It would then spoil that of
  // our own draws too, so a failure stands only if those pass.
  const certain: Finding[] = [];
  const unsure: string[] = [];
  const holdRows = (what: string, broken: (table: Float64Array[]) => Finding[]): void => {
    const found = broken(theirs);
    if (found.length === 0 || broken(oursRounded()).length === 0) certain.push(...found);
    else unsure.push(`whether ${what} holds in each row, which their precision does not show`);
  };
  for (const [j, each] of conditionals.entries())
    if (each.kind === 'determined')
      holdRows(`the formula of ${columns[j].name}`, (table) => brokenFormula(each.formula, j, columns, table));
  for (const { label, formula } of conditions)
    holdRows(`"${label}"`, (table) => brokenCondition(formula, label, columns, table));
  const exact = conditionalTests(conditionals, columns, theirs);
  const isExact =
    exact && (pass(exact, alpha) || pass(conditionalTests(conditionals, columns, oursRounded()), AUDIT_RATE));
  if (!isExact) certain.push(...columns.flatMap((column, j) => (column.law ? [] : tooCoarse(column, ours()[j]))));
  const results = isExact ? exact : twoSampleTests(coordinates(), columns, conditionals);
  const order = isOrderTested ? successiveRows(columns) : undefined;
  const tested = judgementOf(order ? [...results, { name: SERIAL.name, ...order }] : results, alpha);

  const plane = lazy(() => {
    const misfit = worstMisfit(coordinates(), theirs[0].length);
    return { ours: oursRounded(), misfit, isPlain: Math.abs(misfit.excess) > PLAIN_EXCESS };
  });
  const shown = tested.findings.length > 0 && columns.length > 1 ? unlessRefused(plane) : undefined;
  const where = shown?.isPlain
    ? { message: misfitInWords(shown.misfit, coordinates(), theirs[0].length) }
    : tested.lead;
  const count = isExact ? undefined : ours()[0].length;
  return {
    p: certain.length > 0 ? 0 : tested.p,
    findings: [...certain, ...tested.findings],
    lead: certain[0] ?? where,
    tests: tested.tests,
    ownDraws: count,
    untested: [...unsure, ...untestedOf(columns, conditionals, count)],
    plane,
  };
}
