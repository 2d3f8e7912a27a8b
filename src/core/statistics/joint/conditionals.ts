// The law of each column given those before it. Their CDFs make independent uniforms of sound draws (Rosenblatt 1952).
import { unlessRefused } from '../../base/diagnostics';
import { formatCount, formatNumber, listInWords, plural } from '../../base/format';
import { Evaluator } from '../../formula/evaluate';
import { reduce } from '../../formula/reduce';
import { divide, subtract } from '../../functions/algebra';
import type { Expression } from '../../functions/primitives';
import { namesIn, substitute, variable } from '../../functions/tree';
import { keyOf } from '../../kernel/blocks';
import { sourceOf } from '../../kernel/random';
import type { Law } from '../../laws/common/law';
import { lineIn } from '../../laws/derived/affine';
import { ownLawOf } from '../../model/definitions';
import { isLong } from '../../model/lengths';
import type { Variable } from '../../model/variables';
import type { Program } from '../../sampling/program';
import type { Finding } from '../battery/test';
import { variableOfColumn, type Column } from './columns';

/** How a column depends on those before it. Each formula is in the columns' names. */
export type Conditional =
  | { kind: 'independent' }
  | { kind: 'determined'; formula: Expression }
  /** The column tells the value of one more draw, whose parents the earlier columns tell. */
  | { kind: 'drawn'; draw: Variable; value: Expression; parents: Expression[] }
  | { kind: 'out of reach' };

export function conditionalsOf(program: Program, columns: Column[]): Conditional[] {
  const known = new Map<string, Expression>();
  const earlier: string[] = [];
  const formulas = new Map<string, Expression>();
  /** In the columns so far, and in what those do not tell. */
  const formulaOf = (name: string): Expression => {
    const definition = program.definitionOf(name);
    if (known.has(name) || definition.kind !== 'transform') return known.get(name) ?? variable(name);
    const typed = reduce(substitute(definition.formula, program.bindings));
    const parts = [...namesIn(typed)].map((part) => [part, formulas.get(part) ?? formulaOf(part)] as const);
    return formulas.set(name, substitute(typed, new Map(parts))).get(name) as Expression;
  };
  const untoldIn = (formula: Expression): string[] => [...namesIn(formula)].filter((name) => !earlier.includes(name));

  function conditionalOf({ name, law }: Column): Conditional {
    if (isLong(program.lengthOf(variableOfColumn(name)))) return { kind: 'out of reach' };
    const formula = formulaOf(name);
    const [untold, ...others] = untoldIn(formula);
    if (untold === undefined) return { kind: 'determined', formula };
    if (program.definitions.conditions.length > 0) return { kind: 'out of reach' };
    const behind = new Set(program.ancestryThroughOwnLaws(earlier));
    const isIndependent = law && !program.ancestryThroughOwnLaws([name]).some((each) => behind.has(each));
    const otherwise = { kind: isIndependent ? 'independent' : 'out of reach' } as const;
    const definition = program.definitionOf(untold);
    const line = others.length === 0 && lineIn(formula, untold);
    // The earlier columns must tell nothing of the draw, but through its parents or the rest of its own statement.
    const isUsed = [...behind].some((each) => program.parentsOf(each).includes(untold));
    if (!line || isUsed || definition.kind !== 'draw' || ownLawOf(definition)) return otherwise;
    const mates = definition.targets.map((target) => target.name).filter((mate) => mate !== untold);
    const isToldInPart = (mate: string): boolean => [...behind].some((each) => program.parentsOf(each).includes(mate));
    if (mates.some((mate) => !known.has(mate) && isToldInPart(mate))) return otherwise;
    const told = mates.filter((mate) => known.has(mate));
    // A joint formula of three variables or more has no conditional laws.
    if (told.length > 0 && mates.length > 1 && definition.distribution.kind === 'formula') return otherwise;
    const draw = program.variableOf(untold, [...told, untold]);
    const parents = draw.parents.map(formulaOf);
    if (parents.some((parent) => untoldIn(parent).length > 0)) return otherwise;
    const value = divide(subtract(variable(name), line[1]), line[0]);
    known.set(untold, value);
    return isIndependent ? otherwise : { kind: 'drawn', draw, value, parents };
  }

  return columns.map((column) => {
    const conditional = unlessRefused(() => conditionalOf(column)) ?? { kind: 'out of reach' };
    const name = variableOfColumn(column.name);
    if (name === column.name) known.set(name, variable(name));
    earlier.push(name);
    formulas.clear();
    return conditional;
  });
}

/** Evaluates formulas at one row after another. */
function rowReader(columns: Column[], table: Float64Array[]) {
  const names = columns.map(({ name }) => name);
  const row = new Float64Array(names.length);
  return {
    row,
    evaluatorOf: (formula: Expression) => new Evaluator(formula, names, row),
    moveTo: (i: number) => table.forEach((values, j) => (row[j] = values[i])),
  };
}

/** A law that is analysed anew takes some milliseconds, so only so many can be. */
const MOST_ANALYSED = 300;

/** F(column j | earlier columns) for each row of the table. Undefined if that takes too many analyses. */
export function conditionalUniforms(
  { draw, value, parents }: Conditional & { kind: 'drawn' },
  j: number,
  columns: Column[],
  table: Float64Array[],
): Float64Array | undefined {
  const { row, evaluatorOf, moveTo } = rowReader(columns, table);
  const [ofValue, ...ofParents] = [value, ...parents].map(evaluatorOf);
  const parentsAt = (i: number): number[] => (moveTo(i), ofParents.map((parent) => parent.value()));
  const analysed = new Map<string, Law | undefined>();
  const isSlow = draw.isAnalysed || draw.form.kind === 'slice';
  for (let i = 0; draw.isAnalysed && i < table[j].length; i++)
    if (analysed.set(String(parentsAt(i)), undefined).size > MOST_ANALYSED) return undefined;
  const lawGiven = (values: number[]): Law | undefined => {
    const law = (isSlow && analysed.get(String(values))) || unlessRefused(() => draw.lawGiven(values));
    if (isSlow) analysed.set(String(values), law);
    return law;
  };
  const source = sourceOf(keyOf(0, 2 ** 46, j));
  return table[j].map((x, i) => {
    const law = lawGiven(parentsAt(i));
    const valueAt = (place: number): number => ((row[j] = place), ofValue.value());
    const [from, to] = columns[j].precision.cellOf(x).map(valueAt);
    // A row that the model cannot give goes to the very end, where the test of the tails finds it.
    if (!law || Number.isNaN(from + to)) return 0;
    const below = law.cdf(from);
    const u = below + source.uniform() * (law.cdf(to) - below);
    // Rounding may hide the slope within a cell.
    return valueAt(x + 1 + Math.abs(x)) < from ? 1 - u : u;
  });
}

/** The user's arithmetic may lose digits that ours keeps: seven of a double's, or two of a single's. */
const slackOf = ({ precision }: Column): number => Math.max(1e-9, 100 * precision.format.resolution);

/** The rows in which column j is not what its formula gives, however the others were rounded. */
export function brokenFormula(formula: Expression, j: number, columns: Column[], table: Float64Array[]): Finding[] {
  const { row, evaluatorOf, moveTo } = rowReader(columns, table);
  const evaluator = evaluatorOf(formula);
  const inputs = columns.flatMap(({ name }, k) => (namesIn(formula).has(name) ? [k] : []));
  const reachOf = (k: number): number => {
    const [from, to] = columns[k].precision.cellOf(row[k]);
    const isExact = columns[k].law?.lattice ?? columns[k].precision.label === 'whole numbers';
    return isExact ? 0 : to - from + slackOf(columns[k]) * Math.abs(row[k]);
  };
  const changeBy = (k: number, wanted: number): number => {
    const [x, reach] = [row[k], reachOf(k)];
    const changes = [x - reach, x + reach].map((moved) => ((row[k] = moved), Math.abs(evaluator.value() - wanted)));
    row[k] = x;
    return Math.max(...changes.map((change) => change || 0));
  };
  let count = 0;
  let first = '';
  for (let i = 0; i < table[j].length; i++) {
    moveTo(i);
    const wanted = evaluator.value();
    const excess = Math.abs(row[j] - wanted) - reachOf(j) - 1e-9 * Math.abs(wanted);
    if (!(excess > 0 && excess > inputs.reduce((total, k) => total + changeBy(k, wanted), 0))) continue;
    const digits = formatNumber(row[j]) === formatNumber(wanted) ? 12 : 6;
    first ||= `in row ${formatCount(i + 1)} it is ${formatNumber(row[j], digits)}, and should be ${formatNumber(wanted, digits)}`;
    count++;
  }
  const { name } = columns[j];
  const from = inputs.length > 0 ? `follow from ${listInWords(inputs.map((k) => columns[k].name))}` : 'be constant';
  const message = `${name} should ${from}, but ${plural(count, 'row')} ${count === 1 ? 'differs' : 'differ'}: ${first}`;
  return count > 0 ? [{ test: `the formula of ${name}`, p: 0, message }] : [];
}
