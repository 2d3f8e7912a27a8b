import { reduce } from '../formula/reduce';
import { withChainsFolded } from '../formula/rewrite';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import { namesIn, substitute, variable } from '../functions/tree';
import { mappingsOf } from '../laws/derived/mapping';
import type { Program } from '../sampling/program';
import { Plan } from '../sampling/plan';
import { gridOf, type Axis } from './axis';
import type { Curve } from './frame';
import { frameAround, outlineOf, type Outline } from './outline';

/** y = h(x), with the law of x along one axis and that of y along the other. */
export interface TransformPicture {
  kind: 'transform';
  inputName: string;
  x: Axis;
  y: Axis;
  input: Outline;
  graph: Curve;
  output: Outline;
}

/** The subject in terms of drawn variables alone, with every transform written out. */
function inlined(program: Program): Formula {
  const written = new Map<string, Formula>(program.bindings);
  for (const statement of program.statementsFor([program.subject]))
    if (statement.kind === 'transform') written.set(statement.targets[0].name, substitute(statement.formula, written));
  return written.get(program.subject) ?? variable(program.subject);
}

/** Undefined unless the subject is a function of one variable. */
export function transformPicture(plan: Plan, y: Axis, output: Outline): TransformPicture | undefined {
  const { program } = plan;
  const expression = withChainsFolded(reduce(inlined(program)));
  const [inputName, ...others] = namesIn(expression);
  if (inputName === undefined || others.length > 0 || expression.kind === 'name') return undefined;
  const { law } = new Plan(program.about(inputName)).truth();
  if (!law) return undefined;
  const { x } = frameAround(law, law.atoms().length > 0, 'linear');
  const h = mappingsOf(expression, inputName, program.subject)(new Map());
  return {
    kind: 'transform',
    inputName: labelOf(inputName),
    x,
    y,
    input: outlineOf(law, x),
    graph: gridOf(x, 800).map((at) => [at, h.value(at)]),
    output,
  };
}
