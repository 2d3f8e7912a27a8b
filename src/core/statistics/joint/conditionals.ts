// The law of each column given those before it. Their CDFs make independent uniforms of sound draws (Rosenblatt 1952).
import { unlessRefused } from '../../base/diagnostics';
import { reduce } from '../../formula/reduce';
import { divide, ONE, subtract, where, ZERO } from '../../functions/algebra';
import { labelOf } from '../../functions/identity';
import type { Expression } from '../../functions/primitives';
import { namesIn, substitute, variable } from '../../functions/tree';
import { keyOf } from '../../kernel/blocks';
import { sourceOf } from '../../kernel/random';
import type { Law } from '../../laws/common/law';
import { lineIn } from '../../laws/derived/affine';
import { ownLawOf } from '../../model/definitions';
import type { Variable } from '../../model/variables';
import type { Program } from '../../sampling/program';
import { rowReader, variableOfColumn, type Column } from './columns';

/** How a column depends on those before it. Each formula is in the columns' names. */
export type Conditional =
  | { kind: 'independent' }
  | { kind: 'determined'; formula: Expression }
  /** The column tells the value of one more draw, whose parents the earlier columns tell. */
  | { kind: 'drawn'; draw: Variable; value: Expression; parents: Expression[] }
  | { kind: 'out of reach' };

/** `conditions` are those of the model that the columns decide, as formulas in them that are 1 or 0. */
export function conditionalsOf(
  program: Program,
  columns: Column[],
): { conditionals: Conditional[]; conditions: { label: string; formula: Expression }[] } {
  const known = new Map<string, Expression>();
  /** The variables of the columns so far, and the names of those columns that are scalars. */
  const earlier: string[] = [];
  const told = new Set<string>();
  const formulas = new Map<string, Expression>();
  /** In the columns so far, and in what those do not tell. */
  const formulaOf = (name: string): Expression => {
    const definition = program.definitionOf(name);
    if (known.has(name) || definition.kind !== 'transform') return known.get(name) ?? variable(name);
    const typed = reduce(substitute(definition.formula, program.bindings));
    const parts = [...namesIn(typed)].map((part) => [part, formulas.get(part) ?? formulaOf(part)] as const);
    return formulas.set(name, substitute(typed, new Map(parts))).get(name) as Expression;
  };
  const untoldIn = (formula: Expression): string[] => [...namesIn(formula)].filter((name) => !told.has(name));

  function conditionalOf({ name, scalar, law }: Column): Conditional {
    if (!scalar) return { kind: 'out of reach' };
    const formula = formulaOf(scalar);
    const [untold, ...others] = untoldIn(formula);
    if (untold === undefined) return { kind: 'determined', formula };
    if (program.definitions.conditions.length > 0) return { kind: 'out of reach' };
    const behind = new Set(program.ancestryThroughOwnLaws(earlier));
    const isIndependent = law && !program.ancestryThroughOwnLaws([scalar]).some((each) => behind.has(each));
    const otherwise = { kind: isIndependent ? 'independent' : 'out of reach' } as const;
    const definition = program.definitionOf(untold);
    const line = others.length === 0 && lineIn(formula, untold);
    // The earlier columns must tell nothing of the draw, but through its parents or the rest of its own statement.
    const isUsed = [...behind].some((each) => program.parentsOf(each).includes(untold));
    if (!line || isUsed || definition.kind !== 'draw' || ownLawOf(definition)) return otherwise;
    const mates = definition.targets.map((target) => target.name).filter((mate) => mate !== untold);
    const isToldInPart = (mate: string): boolean => [...behind].some((each) => program.parentsOf(each).includes(mate));
    if (mates.some((mate) => !known.has(mate) && isToldInPart(mate))) return otherwise;
    const toldMates = mates.filter((mate) => known.has(mate));
    // A joint formula of three variables or more has no conditional laws.
    if (toldMates.length > 0 && mates.length > 1 && definition.distribution.kind === 'formula') return otherwise;
    const draw = program.variableOf(untold, [...toldMates, untold]);
    const parents = draw.parents.map(formulaOf);
    if (parents.some((parent) => untoldIn(parent).length > 0)) return otherwise;
    const value = divide(subtract(variable(name), line[1]), line[0]);
    known.set(untold, value);
    return isIndependent ? otherwise : { kind: 'drawn', draw, value, parents };
  }

  const conditionals = columns.map((column): Conditional => {
    const conditional = unlessRefused(() => conditionalOf(column)) ?? { kind: 'out of reach' };
    if (column.scalar) known.set(column.scalar, variable(column.name));
    if (column.scalar) told.add(column.name);
    earlier.push(column.scalar ?? variableOfColumn(column.name));
    formulas.clear();
    return conditional;
  });
  const conditions = program.definitions.conditions.flatMap((name) => {
    const test = unlessRefused(() => formulaOf(name));
    return test && untoldIn(test).length === 0 ? { label: labelOf(name), formula: where(test, ONE, ZERO) } : [];
  });
  return { conditionals, conditions };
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
