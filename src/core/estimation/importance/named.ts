// Importance sampling from proposals that the user names. A draw is replaced by one from its proposal q, and the row gets
// the weight p(x)/q(x).
import { Refusal, withSpan } from '../../base/diagnostics';
import { Encloser } from '../../formula/enclose';
import type { Formula } from '../../functions';
import { call, constant, namesIn, substitute, variable } from '../../functions/tree';
import { logSize } from '../../intervals/enclosure';
import { ENTIRE } from '../../intervals/interval';
import {
  formulasOf,
  type Distribution,
  type Draw,
  type EstimatorClause,
  type Question,
  type Statement,
} from '../../language/model';
import { drawsIn } from '../../language/resolve';
import { coverRefusal, densityOf, missedBy, type Density, type Stretch } from '../../model/densities';
import { isLong } from '../../model/lengths';
import { clamp, HUGE } from '../../numerics/doubles';
import { Drawing } from '../../sampling/drawing';
import type { Program } from '../../sampling/program';
import { hidden, inlined, nameOf, withoutConditions } from '../asked';
import { independentRows, keyAt, rowsAt, type Source } from '../source';

type Proposal = EstimatorClause['proposals'][number];

/** One variable's target and proposal. */
export interface Change {
  name: string;
  target: Density;
  proposal: Density;
}

export interface NamedSource extends Source {
  changes: Change[];
  /** The model under the proposals. Its subject is the value times the weight. */
  weighted: Program;
}

function drawOf(program: Program, { target: { name, span }, distribution }: Proposal, needed: string[]): Draw {
  const definition = program.definitionOf(name);
  const draw = program.model.statements.find((each) => each.kind === 'draw' && each.targets[0].name === name) as
    Draw | undefined;
  const isCorrelated = 'together' in definition && definition.together;
  if (draw?.targets.length !== 1 || isCorrelated)
    throw new Refusal(
      `a proposal replaces the law of a variable that is drawn by itself after "~", which ${name} is not. With "using importance" alone, a proposal is found for the whole model`,
      span,
    );
  if (!program.statementsFor(needed).includes(definition))
    throw new Refusal(`this estimate does not depend on ${name}, so a proposal for it cannot help`, span);
  const later = drawsIn(formulasOf(distribution), program.bindings, distribution.kind === 'family' ? [] : [name]).find(
    (other) => program.definitionOf(other).span.start >= draw.span.start,
  );
  if (later)
    throw new Refusal(
      `a proposal for ${name} can use only the variables above ${name}, and not ${later}`,
      distribution.span,
    );
  return draw;
}

/** Whether interval arithmetic shows that `result` is zero wherever `name` lies in the stretch. */
function vanishesOn(program: Program, result: string, name: string, stretch: Stretch): boolean {
  const expression = inlined(program, result);
  const others = new Map([...namesIn(expression)].map((each) => [each, ENTIRE]));
  const [from, to] = stretch.map((end) => clamp(end, -HUGE, HUGE));
  return logSize(new Encloser(expression, name).over(from, to, others)) === -Infinity;
}

/** A proposal may leave out only what adds nothing, which is where `counts` is zero. */
function checkCover(program: Program, { name, target, proposal }: Change, counts?: string): void {
  if (target.isDiscrete !== proposal.isDiscrete)
    throw new Refusal(
      `this proposal misses the target: ${name} is ${target.isDiscrete ? 'discrete' : 'continuous'}, so its proposal must be too`,
    );
  const missed = missedBy(proposal, target, program.bindings).find(
    (stretch) => !counts || !vanishesOn(program, counts, name, stretch),
  );
  if (missed) throw coverRefusal(name, missed, target);
}

/** Where a weight of zero stands among the terms of a sum of logarithms. */
const LEAST_WEIGHT = 1e-300;

/** The statements that take the place of a draw, and the formula of its weight. */
function replaced(
  program: Program,
  draw: Draw,
  written: Distribution,
  { name, target, proposal }: Change,
): { statements: Statement[]; weight: Formula } {
  const { targets, length, span } = draw;
  const own = `${name} from its proposal`;
  const y = variable(own);
  const distribution =
    'formula' in written ? { ...written, formula: substitute(written.formula, new Map([[name, y]])) } : written;
  const alongside = drawsIn([...formulasOf(draw.distribution), ...formulasOf(written)], program.bindings, [name]);
  // A value that the target never takes has no weight, but it must not upset the statements that use it.
  const formula: Formula = { ...call('where', call('<', constant(0), target.at(y)), y, target.typical), span };
  const ratio = call('/', target.at(y), proposal.at(y));
  const logs: Formula = { ...call('sum', { ...call('log', call('max', ratio, constant(LEAST_WEIGHT))), span }), span };
  return {
    statements: [
      { kind: 'draw', targets: [{ name: own, span }], length, alongside, distribution, span: written.span },
      { kind: 'transform', targets: [targets[0]], formula, span },
    ],
    weight: isLong(program.lengthOf(name)) ? call('exp', logs) : ratio,
  };
}

export function namedSource(model: Program, question: Question, proposals: Proposal[]): NamedSource {
  const { statements, value, holds } = withoutConditions(model, question);
  const program = model.rewritten(statements, value);
  const isSum = question.quantity === 'probability' || question.quantity === 'mean';
  const parts = new Map<Statement, ReturnType<typeof replaced>>();
  const changes = proposals.map((each): Change => {
    const { name, span } = each.target;
    const draw = drawOf(program, each, holds ? [value, holds] : [value]);
    if (parts.has(draw)) throw new Refusal(`${name} has a proposal already`, span);
    const [target, proposal] = [draw, each].map(({ distribution }) => densityOf(distribution, name, program.bindings));
    const change = { name, target, proposal };
    withSpan(each.distribution.span, () => checkCover(program, change, holds ?? (isSum ? value : undefined)));
    parts.set(draw, replaced(program, draw, each.distribution, change));
    return change;
  });
  const likelihood = [...parts.values()].map(({ weight }) => weight).reduce((a, b) => call('*', a, b));
  const weight = hidden(
    'the weight',
    holds ? call('where', variable(holds), likelihood, constant(0)) : likelihood,
    question,
  );
  const product = hidden('the weighted value', call('*', variable(value), variable(nameOf(weight))), question);
  const rewritten = [...statements.flatMap((each) => parts.get(each)?.statements ?? [each]), weight, product];
  const weighted = model.rewritten(rewritten, nameOf(product), false);
  const drawing = new Drawing(weighted, [value, nameOf(weight)], {});
  return {
    weights: { likelihood: true, conditions: holds !== undefined },
    controlMeans: [],
    chance: 1,
    designFor: independentRows,
    fill: (place, columns) => drawing.fill(keyAt(place), rowsAt(place), columns),
    changes,
    weighted,
  };
}
