import type { Formula } from '../functions';
import type { Distribution, Statement } from '../language/model';
import { isDiscrete } from '../language/resolve';
import type { Program } from '../sampling/program';

function countsOfLaw(law?: Distribution): Formula[] {
  if (law?.kind === 'mixture') return law.parts.flatMap((part) => countsOfLaw(part.law));
  if (law?.kind !== 'formula' && law?.kind !== 'family') return [];
  const ends = isDiscrete(law) ? law.supports.flatMap(({ from, to }) => [from, to]) : [];
  if (law.kind === 'formula') return ends;
  const counts = law.args.filter((_, i) => ['integer', 'count'].includes(law.family.parameters[i].rule));
  return [...ends, ...counts.map(({ formula }) => formula)];
}

/** The formulas of a statement that stand for whole numbers. */
export function countsOf(statement: Statement): (Formula | undefined)[] {
  if (statement.kind !== 'draw') return 'distribution' in statement ? countsOfLaw(statement.distribution) : [];
  const { length, method, distribution } = statement;
  const moves = [...(method?.step ?? []), ...(method?.start ?? [])];
  return [
    length,
    method?.layers,
    method?.leaps,
    ...(isDiscrete(distribution) ? moves : []),
    ...countsOfLaw(distribution),
    ...countsOfLaw(method?.proposal),
  ];
}

/** The params that move by whole steps: those written as whole numbers that a count is made from, as n in Binomial(n, p). */
export function wholeParams(program: Program): string[] {
  const used = program.namesBehind(program.model.statements.flatMap(countsOf).flatMap((count) => count ?? []));
  return program.params
    .filter(({ name, written, range }) => used.has(name) && [written, ...(range ?? [])].every(Number.isInteger))
    .map(({ name }) => name);
}
