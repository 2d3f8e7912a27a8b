// On paper 0.1 × 3 is 0.3, and in doubles it is more. Where a draw lands on such a tie, rounding decides a comparison or a
// floor, in the draws and in the true law alike. So the audit cannot see it, and it is looked for apart.
import { unlessRefused } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { Evaluator, whenInWords } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Expression } from '../functions/primitives';
import { constant, fold, substitute } from '../functions/tree';
import { keyOf } from '../kernel/blocks';
import type { Transform } from '../language/model';
import type { Graph } from '../model/graph';
import { Drawing } from './drawing';

/** A tie with a probability of 0.3% shows in so many draws, 19 times in 20. */
const ROWS = 1000;
/** Some tens of roundings. Two numbers of a model that differ on paper are seldom as close. */
const ROUNDING = 1e-14;
/** Each takes a short run of its own. */
const MOST_STATEMENTS = 8;

/** The two sides of each comparison that an atom may reach, or the one argument of a floor. */
function switchesIn(graph: Graph, expression: Expression): Expression[][] {
  const switches: Expression[][] = [];
  fold(expression, (node, args: boolean[]) => {
    if (node.kind === 'call' && args.includes(true) && ['<', '==', 'floor'].includes(String(node.op)))
      switches.push(node.args);
    return graph.atoms.inNode(node, args);
  });
  return switches;
}

function tieIn(graph: Graph, transform: Transform): string | undefined {
  const switches = switchesIn(graph, reduce(substitute(transform.formula, graph.bindings)));
  const names = graph.parentsOf(transform);
  const columns = new Drawing(graph, names, { isAudit: true, conditions: [] }).draw(keyOf(0), ROWS);
  const inputs = new Float64Array(names.length);
  for (const [first, second] of switches) {
    const [left, right] = [first, second ?? constant(0)].map((side) => new Evaluator(side, names, inputs));
    for (let row = 0; row < ROWS; row++) {
      columns.forEach((column, i) => (inputs[i] = column[row]));
      const a = left.value();
      const b = second ? right.value() : Math.round(a);
      // Beside zero, the rounding is that of the terms which have cancelled.
      const isClose = (): boolean =>
        Math.abs(a - b) <= ROUNDING * Math.abs(a) ||
        (a * b === 0 && [left, right].some((side) => side.value() !== 0 && side.cancels()));
      if (a !== b && Math.abs(a - b) < 1e-9 && isClose())
        return `rounding decides a ${second ? 'comparison' : 'floor'}${whenInWords(names, inputs)}: it meets ${formatNumber(a, 17)} and ${formatNumber(b, 17)}, which may be equal on paper. Write it in whole numbers, or move the limit a little`;
    }
  }
  return undefined;
}

/** A warning for the first tie among the statements behind some variables. */
export function roundedTie(graph: Graph, names: string[]): string | undefined {
  const hasSwitch = ({ formula }: Transform): boolean =>
    switchesIn(graph, reduce(substitute(formula, graph.bindings))).length > 0;
  const transforms = graph
    .ancestryThroughOwnLaws(names)
    .filter((each): each is Transform => each.kind === 'transform' && hasSwitch(each));
  for (const transform of transforms.slice(-MOST_STATEMENTS)) {
    const warning = unlessRefused(() => tieIn(graph, transform));
    if (warning) return warning;
  }
  return undefined;
}
