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
import { ANDERSON, COARSE_BINS, FAR_TAILS, FINE_BINS, KOLMOGOROV } from '../battery/shapeTests';
import type { Finding, Result } from '../battery/test';
import { uniformsOf } from '../battery/uniforms';
import { RANK_STEPS } from '../ranks';
import { ownDraws, roundedLike, type Column } from './columns';
import { brokenFormula, conditionalsOf, conditionalUniforms, type Conditional } from './conditionals';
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

export function judgeJointly(program: Program, columns: Column[], alpha: number, progress?: Progress): JointJudgement {
  const rows = columns[0].values.length;
  const theirs = columns.map(({ values }) => values);
  const ours = lazy(() => ownDraws(program, columns, progress));
  const oursRounded = lazy(() => ours().map((values, j) => roundedLike(columns[j], values)));
  const coordinates = lazy(() => pooled(columns, ours()));
  const untested: string[] = [];

  const conditionals = conditionalsOf(program, columns);
  const certain = conditionals.flatMap((conditional, j) => {
    if (conditional.kind !== 'determined') return [];
    const broken = (table: Float64Array[]): Finding[] => brokenFormula(conditional.formula, j, columns, table);
    const found = broken(theirs);
    if (found.length === 0 || broken(oursRounded()).length === 0) return found;
    untested.push(`whether ${columns[j].name} follows from the others, which their precision does not show`);
    return [];
  });
  const isFree = (_: unknown, j: number): boolean => conditionals[j].kind !== 'determined';

  // Rounding, in the file or in our arithmetic, can spoil a conditional CDF. It would then spoil that of our draws too.
  const passes = (results: Named[] | undefined, rate: number): boolean | undefined =>
    results?.every(({ p }) => p * results.length >= rate);
  const exact = conditionalTests(conditionals, columns, theirs);
  const isExact =
    exact && (passes(exact, alpha) || passes(conditionalTests(conditionals, columns, oursRounded()), AUDIT_RATE));
  let results = exact ?? [];
  if (!isExact) {
    const free = coordinates().filter(isFree);
    const lawless = columns.flatMap(({ law }, j) => (law ? [] : [j]));
    const alone = testOfSets(coordinates().filter((_, j) => lawless.includes(j)), 1, rows); // prettier-ignore
    const residuals = residualsOf(free);
    const across = testOfSets(residuals.slice(1).map(({ name, ranks }) => ({ name: `${name}, given the variables before it,`, ranks })), 1, rows); // prettier-ignore
    results = [
      ...(alone ? [{ name: 'each variable alone', ...alone }] : []),
      ...gridTests(free, rows),
      ...(across ? [{ name: 'residuals', ...across }] : []),
      ...gridTests(residuals, rows, 'residuals in '),
    ];
    certain.push(...lawless.flatMap((j) => tooCoarse(columns[j], ours()[j])));
    untested.push(`any dependence too fine to show against ${formatCount(ours()[0].length)} of our own draws`);
  }
  if (isExact) untested.push('any dependence too fine to show on a grid of 32 by 32');
  const lawless = listInWords(columns.flatMap(({ name, law }) => (law ? [] : name)));
  if (lawless) untested.push(`the far tails, the repeats and the order of ${lawless}, for want of a true law of each`);
  const free = columns.filter(isFree).length;
  if (free > 3)
    untested.push(
      `most dependence that shows only among ${free > MOST_IN_TRIPLES ? 'three' : 'four'} variables or more`,
    );

  const plane = lazy(() => {
    const misfit = worstMisfit(coordinates(), rows);
    return { ours: oursRounded(), misfit, isPlain: Math.abs(misfit.excess) > PLAIN_EXCESS };
  });
  const tested = judgementOf(results, alpha);
  const shown = tested.findings.length > 0 ? unlessRefused(plane) : undefined;
  const where = shown?.isPlain ? { message: misfitInWords(shown.misfit, columns, ours(), coordinates()) } : tested.lead;
  return {
    p: certain.length > 0 ? 0 : tested.p,
    findings: [...certain, ...tested.findings],
    lead: certain[0] ?? where,
    tests: tested.tests,
    ownDraws: isExact ? undefined : ours()[0].length,
    untested,
    plane,
  };
}
