// The true probability of each cell of a pair's heat map.
import { unlessRefused } from '../base/diagnostics';
import { unlessTooLong } from '../base/budget';
import { massBetween, probabilitiesBetween, type Law } from '../laws/common/law';
import type { Program } from '../sampling/program';

/** Some seconds' worth. */
const MOST_WORK = 3e6;
/** Gauss's rule of two points, which is exact enough for a picture. */
const NODES = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** The law of `child` given `parent`, if that is all that it depends on, or if the two are independent. */
function conditionalOf(program: Program, parent: string, child: string, own?: Law): ((y: number) => Law) | undefined {
  const ofParent = new Set(program.ancestry([parent]));
  if (!program.ancestry([child]).some((each) => ofParent.has(each))) return own && (() => own);
  const definition = program.definitionOf(child);
  if (definition.kind !== 'draw' || definition.targets.length > 2) return undefined;
  const { parents, lawGiven } = program.variableOf(child, [parent]);
  return parents.length === 1 && parents[0] === parent ? (y) => lawGiven([y]) : undefined;
}

/** For each cell of the parent, the probabilities of the child's cells. */
function cellsOf(law: Law, given: (y: number) => Law, own: number[], other: number[]): number[][] {
  return own.slice(1).map((to, i) => {
    const [below, mass] = [law.cdf(own[i]), massBetween(law, own[i], to)];
    const parts =
      mass > 0 ? NODES.map((node) => probabilitiesBetween(given(law.quantile(below + node * mass)), other)) : [];
    return other.slice(1).map((_, j) => parts.reduce((total, part) => total + (mass * part[j + 1]) / NODES.length, 0));
  });
}

/** Row by row from the bottom. Each argument has an entry for the variable that runs across, and then for the other. */
export function jointTruth(
  program: Program,
  names: string[],
  laws: (Law | undefined)[],
  edges: number[][],
): number[] | undefined {
  if (program.definitions.conditions.length > 0) return undefined;
  const from = (side: number): number[][] | undefined => {
    const [law, given] = [laws[side], conditionalOf(program, names[side], names[1 - side], laws[1 - side])];
    return law && given && cellsOf(law, given, edges[side], edges[1 - side]);
  };
  return unlessRefused(() =>
    unlessTooLong(MOST_WORK, () => {
      const columns = from(0);
      return columns ? columns[0].flatMap((_, row) => columns.map((column) => column[row])) : from(1)?.flat();
    }),
  );
}
