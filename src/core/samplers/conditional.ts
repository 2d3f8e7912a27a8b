// A formula that holds earlier draws. Rejection under the envelope of their cell is exact, and needs no normalising constant.
import { withoutOtherFactors } from '../formula/rewrite';
import { apply, ONE, where } from '../functions/algebra';
import type { Expression } from '../functions/primitives';
import { constant, variable } from '../functions/tree';
import { formulaStep } from '../kernel/formulas';
import type { MayHaveAtoms } from '../kernel/lowering';
import { valuesOf } from '../kernel/memory';
import { fillUniforms, substream } from '../kernel/random';
import { retryRejected } from '../kernel/rejection';
import { independently, sequence } from '../kernel/sequence';
import { gather, samplerStep, type Step } from '../kernel/steps';
import type { Law } from '../laws/common/law';
import { ConditionalEnvelope, type Conditional } from '../laws/derived/conditionalEnvelope';
import { acceptanceTest } from './acceptance';
import { pickAlias } from './alias';
import { Cells, pointIn, tooSharp } from './cells';

/** So many rejections in a row mean that the formula has next to no mass for these values of the parents. */
const MOST_TRIALS = 20_000;
/** By then the cause may be a fault, and one row is analysed so as not to keep a whole block waiting. */
const TRIALS_BEFORE_ANALYSIS = 500;
/** The top of a row that is drawn from a law of its own, and needs no test. */
const NO_TOP = -Number.MAX_VALUE;
/** Past this, a draw would cost about a table of its own. */
const MOST_OWN_LAWS = 3000;

export function conditionalStep(
  g: Conditional,
  lawGiven: (values: number[]) => Law,
  hasAtoms: (name: string) => boolean,
): Step {
  const { name, parents, discrete } = g;
  const own = (part: string): string => `${name} ${part}`;
  const envelope = new ConditionalEnvelope({ ...g, expression: withoutOtherFactors(g.expression, name) });
  const cells = new Cells(envelope);
  const ownLaws = new Map<string, Law>();
  const values = new Float64Array(parents.length);
  let round = 0;

  /** The full analysis, for the parents in `values`. It names the fault, if there is one. */
  function ownLaw(): Law {
    const key = String(values);
    if (ownLaws.size > MOST_OWN_LAWS) throw tooSharp(g);
    const law = ownLaws.get(key) ?? lawGiven([...values]);
    ownLaws.set(key, law);
    return law;
  }

  const locate: Step = {
    inputs: parents,
    outputs: [own('cell')],
    stage(_, count, given, [to]) {
      const found = valuesOf(to, count);
      for (let row = 0; row < count; row++) {
        gather(given, row, values);
        const { index, boxes } = cells.holding(values);
        // A cell with no envelope often means a fault, which is best found before more cells are made.
        if (!boxes) ownLaw();
        found[row] = index;
      }
    },
  };

  const propose: Step = {
    inputs: [own('cell'), ...parents],
    outputs: [name, own('top')],
    stage(key, count, [cell, ...given], outputs) {
      outputs.forEach((column, i) => fillUniforms(substream(key, i), count, column));
      const [found, x, tops] = [cell, ...outputs].map((column) => valuesOf(column, count));
      if (round === TRIALS_BEFORE_ANALYSIS) {
        gather(given, 0, values);
        ownLaw();
      }
      for (let row = 0; row < count; row++) {
        const { boxes, table } = cells.all[found[row]];
        if (boxes && table && round < MOST_TRIALS) {
          const box = boxes[pickAlias(table, tops[row])];
          x[row] = pointIn(box, discrete, x[row]);
          tops[row] = box.logTop;
        } else {
          gather(given, row, values);
          x[row] = ownLaw().quantile(x[row]);
          tops[row] = NO_TOP;
        }
      }
    },
  };

  const mayHaveAtoms: MayHaveAtoms = (node, args) =>
    node.kind === 'name'
      ? node.name === name
        ? discrete
        : parents.includes(node.name) && hasAtoms(node.name)
      : args.includes(true);
  const { expression, quick = expression } = acceptanceTest(
    own('test'),
    envelope.g.expression,
    variable(own('top')),
    variable(own('u')),
    mayHaveAtoms,
  );
  const orOwnLaw = (test: Expression): Expression =>
    where(apply('==', variable(own('top')), constant(NO_TOP)), ONE, test);
  const test = formulaStep({
    name: own('test'),
    expression: orOwnLaw(expression),
    quick: orOwnLaw(quick),
    mayHaveAtoms,
    onFault({ inputs }, used) {
      const { evaluator } = envelope;
      evaluator.inputs.set([name, ...parents].map((each) => inputs[used.indexOf(each)] ?? 0));
      values.set(evaluator.inputs.subarray(1));
      if (!evaluator.cancels()) ownLaw();
    },
  });
  const trial = independently([propose, samplerStep(own('u'), { fill: fillUniforms }), test], [name, own('test')]);
  return sequence([locate, retryRejected(trial, (next) => (round = next))], [name], parents);
}
