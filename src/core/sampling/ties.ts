// On paper 0.1 × 3 is 0.3, and in doubles it is more. Where a draw lands on such a tie, rounding decides a comparison or a
// floor, in the draws and in the true law alike. So the audit cannot see it, and it is looked for apart.
import { unlessRefused } from '../base/diagnostics';
import { Evaluator, whenInWords } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Expression } from '../functions/primitives';
import { constant, fold, substitute } from '../functions/tree';
import { keyOf } from '../kernel/blocks';
import type { Transform } from '../language/model';
import type { Tie } from '../laws/common/outOfReach';
import type { Graph } from '../model/graph';
import { Drawing } from './drawing';

/** A tie with a probability of 0.3% shows in so many draws, 19 times in 20. */
const ROWS = 1000;
/** Some tens of roundings. Two numbers of a model that differ on paper are seldom as close. */
const ROUNDING = 1e-14;
/** Each takes a short run of its own. */
const MOST_STATEMENTS = 8;

/** The two sides of a comparison, or the one argument of a floor. */
interface Switch {
  sides: Expression[];
  meetsAtoms: boolean;
}

function switchesIn(graph: Graph, { formula }: Transform): Switch[] {
  const switches: Switch[] = [];
  fold(reduce(substitute(formula, graph.bindings)), (node, args: boolean[]) => {
    if (node.kind === 'call' && ['<', '==', 'floor'].includes(String(node.op)))
      switches.push({ sides: node.args, meetsAtoms: args.includes(true) });
    return graph.atoms.inNode(node, args);
  });
  return switches;
}

function tieIn(graph: Graph, transform: Transform, switches: Switch[], hasFailed: boolean): Tie | undefined {
  const names = graph.parentsOf(transform);
  const columns = new Drawing(graph, names, { isAudit: true, conditions: [] }).draw(keyOf(0), ROWS);
  const inputs = new Float64Array(names.length);
  for (const { sides, meetsAtoms } of switches) {
    const [left, right] = [sides[0], sides[1] ?? constant(0)].map((side) => new Evaluator(side, names, inputs));
    // Terms that cancelled in an earlier statement leave one of a few tiny values, again and again.
    const tiny = new Set<number>();
    const recurs = (gap: number): boolean => Math.abs(gap) < ROUNDING && tiny.size === tiny.add(gap).size;
    for (let row = 0; row < ROWS; row++) {
      columns.forEach((column, i) => (inputs[i] = column[row]));
      const a = left.value();
      const b = sides[1] ? right.value() : Math.round(a);
      // Beside zero, the rounding is that of the terms which have cancelled.
      const isClose = (): boolean =>
        Math.abs(a - b) <= ROUNDING * Math.abs(a) ||
        (a * b === 0 && [left, right].some((side) => side.value() !== 0 && side.cancels())) ||
        (hasFailed && recurs(a - b));
      // With no atom there, two sides are equal only where a function has rounded to its limit, as Phi(9) does.
      const isTie =
        a === b ? !meetsAtoms && left.roundingError() + right.roundingError() > 0 : Math.abs(a - b) < 1e-9 && isClose();
      if (isTie) return { of: sides[1] ? 'comparison' : 'floor', when: whenInWords(names, inputs), values: [a, b] };
    }
  }
  return undefined;
}

/** The first tie among the statements behind some variables. One away from atoms fails the audit, and is looked for only then. */
export function roundedTie(graph: Graph, names: string[], hasFailed: boolean): Tie | undefined {
  const candidates = graph
    .ancestryThroughOwnLaws(names)
    .flatMap((each) => (each.kind === 'transform' ? [each] : []))
    .map((each) => ({ each, switches: switchesIn(graph, each).filter(({ meetsAtoms }) => meetsAtoms || hasFailed) }))
    .filter(({ switches }) => switches.length > 0);
  for (const { each, switches } of candidates.slice(-MOST_STATEMENTS)) {
    const tie = unlessRefused(() => tieIn(graph, each, switches, hasFailed));
    if (tie) return tie;
  }
  return undefined;
}
