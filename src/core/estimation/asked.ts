// A question as a model of its own, in which the quantity and its controls are variables.
import { Refusal } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { labelOf, newIdentity } from '../functions/identity';
import type { Expression } from '../functions/primitives';
import { call, constant, substitute, variable } from '../functions/tree';
import type { Question, Statement, Transform } from '../language/model';
import { constantValue } from '../language/resolve';
import { isLong } from '../model/lengths';
import type { Program } from '../sampling/program';

export const questionsOf = ({ model }: Program): Question[] =>
  model.statements.filter((statement) => statement.kind === 'estimate');

/** A hidden variable, which a message calls `label`. */
export function hidden(label: string, formula: Formula, { span }: Pick<Question, 'span'>): Transform {
  return { kind: 'transform', targets: [{ name: newIdentity(label), span }], formula: { span, ...formula }, span };
}

export const nameOf = ({ targets: [{ name }] }: Transform): string => name;

function textOf({ model }: Program, { span }: Formula, otherwise: string): string {
  return (span && model.text.slice(span.start, span.end).replace(/\s+/g, ' ')) || otherwise;
}

/** The probability of a quantile. */
export function levelOf({ bindings }: Program, { level = constant(NaN) }: Question): number {
  const p = constantValue(level, bindings, 'the probability of a quantile');
  if (p > 0 && p < 1) return p;
  throw new Refusal(
    `draws can estimate a quantile only for a probability between 0 and 1, not ${formatNumber(p)}`,
    level.span,
  );
}

/** The model's statements with the question's own condition among them. */
function statementsOf({ model }: Program, { condition, span }: Question): Statement[] {
  const own = model.statements.filter(({ kind }) => kind !== 'estimate');
  return condition ? [...own, { kind: 'given', formula: condition, span }] : own;
}

export interface Asked {
  /** Its subject is the formula of the question. */
  program: Program;
  controls: string[];
}

/** With the conditions as they are: the rows that fail them are drawn again. */
export function withConditions(program: Program, question: Question): Asked {
  const { formula, condition, estimator, span } = question;
  const controls = (estimator?.controls ?? []).map((each) => hidden(each.text, each.formula, question));
  const value = hidden(textOf(program, formula, question.text), formula, question);
  const isVariable = formula.kind === 'name' && program.definitions.has(formula.name);
  const asked =
    isVariable && !condition && controls.length === 0
      ? program.about(formula.name)
      : program.rewritten([...statementsOf(program, question), value, ...controls], nameOf(value));
  // The lab's own questions have no place in the text. They take a vector's first component, as its pictures do.
  const vector = span.end > 0 && [asked.subject, ...controls.map(nameOf)].find((name) => isLong(asked.lengthOf(name)));
  if (vector)
    throw new Refusal(
      `an estimate is of one number, but ${labelOf(vector)} is a vector: take a component, as in x[0], or a reduction such as sum(…), mean(…) or max(…)`,
      formula.span ?? span,
    );
  return { program: asked, controls: controls.map(nameOf) };
}

interface Unconditioned {
  /** Its subject is the formula of the question where the conditions hold, and 0 elsewhere. */
  statements: Statement[];
  value: string;
  /** The variable that is 1 where they hold. */
  holds?: string;
}

/** For a method that cannot draw a row again. The conditions become a weight of 0 or 1. */
export function withoutConditions(program: Program, question: Question): Unconditioned {
  const all = statementsOf(program, question);
  const tests = all.flatMap((each) => (each.kind === 'given' ? [each.formula] : []));
  const statements = all.filter(({ kind }) => kind !== 'given');
  const label = textOf(program, question.formula, question.text);
  if (tests.length === 0) {
    const value = hidden(label, question.formula, question);
    return { statements: [...statements, value], value: nameOf(value) };
  }
  const every = tests.reduceRight((rest, test): Formula => call('and', test, rest), constant(1));
  const holds = hidden('the condition', every, question);
  const value = hidden(label, call('where', variable(nameOf(holds)), question.formula, constant(0)), question);
  return { statements: [...statements, holds, value], value: nameOf(value), holds: nameOf(holds) };
}

/** A scalar as one expression in draws and reductions. */
export function inlined(program: Program, name: string): Expression {
  const isFormula = (each: string): boolean =>
    program.definitionOf(each).kind === 'transform' && !isLong(program.lengthOf(each));
  const scope = new Map(program.bindings);
  for (const definition of isFormula(name) ? program.ancestry([name], isFormula) : [])
    scope.set(definition.targets[0].name, reduce(substitute((definition as Transform).formula, scope)));
  return reduce(scope.get(name) ?? variable(name));
}
