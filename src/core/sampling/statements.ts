// The step of the column program for each statement that acts on one component at a time.
import { Refusal, withSpan } from '../base/diagnostics';
import { listInWords } from '../base/format';
import { LIMITS } from '../base/limits';
import { Chain } from '../chains/chain';
import { faultInWords } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import { substitute, variable } from '../functions/tree';
import { formulaStep } from '../kernel/formulas';
import { fillUniforms, inStream } from '../kernel/random';
import type { Sampler } from '../kernel/sampler';
import { independently, sequence } from '../kernel/sequence';
import { gather, inputsOf, samplerStep, type Step } from '../kernel/steps';
import { isChain, type ChainName } from '../language/methods';
import type { Draw } from '../language/model';
import type { List } from '../model/definitions';
import type { Graph } from '../model/graph';
import { checkJoint } from '../model/jointVariables';
import type { Variable } from '../model/variables';
import { conditionalStep } from '../samplers/conditional';
import { jointStep } from '../samplers/joint';
import { RejectionSampler } from '../samplers/rejection/sampler';
import { familyStep } from './familyStep';
import { buildMethod, jointMethodsFor } from './methods';
import { quickestStep } from './quickest';
import type { MethodChoice, Setup } from './setup';
import { flatteningStep, sliceStage, weightsStep } from './tables';

/** `label` names it in a refusal. */
export function transformStep(graph: Graph, name: string, formula: Formula, label = name): Step {
  return formulaStep({
    name,
    expression: reduce(substitute(formula, graph.bindings)),
    mayHaveAtoms: (node, args) =>
      (node.kind !== 'name' || graph.definitions.has(node.name)) && graph.atoms.inNode(node, args),
    onFault(evaluator, names) {
      throw new Refusal(`${labelOf(label)} ${faultInWords(evaluator, names)}`, formula.span);
    },
  });
}

/** stream = the variable's number × the longest vector + the component, so each component has its own random numbers. */
export const componentOf = (stream: number): number => stream % LIMITS.vectorLength;

export function listStep(graph: Graph, { targets: [{ name }], entries }: List): Step {
  const steps = entries.map((entry) => transformStep(graph, name, entry, 'an entry of the list'));
  const inputs = inputsOf(steps);
  const stages = steps.map((step) => sequence([step], [name], inputs).stage);
  return { inputs, outputs: [name], stage: (key, ...rest) => stages[componentOf(key.stream)](key, ...rest) };
}

function dependentStep(graph: Graph, { name, parents, form, lawGiven }: Variable): Step {
  const { bindings } = graph;
  switch (form.kind) {
    case 'formula':
      return conditionalStep(form.g, lawGiven, (parent) => graph.atoms.inVariable(parent));
    case 'quantile': {
      const [p, values] = [`${name} p`, new Float64Array(parents.length)];
      const image = transformStep(graph, name, substitute(form.quantile, new Map([[name, variable(p)]])));
      // The first row of a run is analysed, which finds a function that falls.
      const check: Step = {
        inputs: parents,
        outputs: [],
        stage: ({ block }, count, given) =>
          void (block === 0 && count > 0 && (gather(given, 0, values), lawGiven([...values]))),
      };
      return independently([check, samplerStep(p, { fill: fillUniforms }), image], [name], parents);
    }
    case 'family':
      return familyStep(graph, name, form.distribution, parents);
    case 'weights':
      return weightsStep(name, form.distribution, bindings, parents);
    case 'slice':
      return { inputs: parents, outputs: [name], stage: sliceStage(form.lawGiven, form.shape) };
    case 'root':
      throw new Error(`${name} depends on no draw`);
  }
}

/** Of a statement whose method was asked for, it also has the setup; and the sampler, if it has one variable. */
interface Drawn {
  step: Step;
  setup?: Setup;
  sampler?: Sampler;
}

function chainDraw(graph: Graph, draw: Draw, method: ChainName): Drawn {
  const chain = new Chain(graph, draw, method);
  return { step: chain.step(), setup: { method, chain } };
}

/** Below this chance of acceptance, a marginal and a conditional are quicker than boxes over both variables. */
const LEAST_CHANCE_OF_PAIR = 0.1;

function jointDraw(graph: Graph, draw: Draw, choice?: MethodChoice): Drawn {
  const { distribution } = draw;
  const names = draw.targets.map(({ name }) => name);
  withSpan(distribution.span, () => checkJoint({ ...draw, method: undefined }, graph.bindings));
  const usable = jointMethodsFor(draw);
  const typed = choice?.method ?? draw.method?.name;
  const asked = typed === 'alias' ? 'flattening' : typed;
  const method = usable.find((name) => name === (asked ?? usable[0]));
  if (!method)
    throw new Refusal(
      `the method "${asked}" cannot draw this joint law: use ${listInWords(usable, 'or')}`,
      draw.method?.span,
    );
  if (distribution.kind === 'weights' && method === 'flattening')
    return { step: flatteningStep(names, distribution, graph.bindings), setup: { method } };

  // Of two variables, the marginal's analysis also finds whatever is wrong with the formula.
  const marginal = usable.includes('conditional') ? graph.rootLaw(draw) : undefined;
  if (distribution.kind === 'formula' && (method === 'boxes' || (!choice && !asked))) {
    const envelope = graph.jointEnvelope(draw);
    if (method === 'boxes' || envelope.chance > LEAST_CHANCE_OF_PAIR)
      return { step: jointStep(envelope), setup: { method: 'boxes' } };
  }
  const { sampler } = buildMethod(marginal ?? graph.rootLaw(draw), { ...draw, method: undefined }, graph.bindings, {});
  const rest = names.slice(1).map((name) => dependentStep(graph, graph.variableOf(name)));
  return { step: independently([samplerStep(names[0], sampler), ...rest], names), setup: { method } };
}

/** With no `choice` and no "using", it takes the quickest way. `layers` is the count to take if neither gives one. */
export function drawStep(graph: Graph, draw: Draw, choice?: MethodChoice, layers?: number): Drawn {
  const method = choice?.method ?? (choice?.layers === undefined ? draw.method?.name : undefined);
  if (isChain(method) && graph.parentsOf(draw).length === 0) return chainDraw(graph, draw, method);
  if (draw.targets.length > 1) return jointDraw(graph, draw, choice);
  const variable = graph.variableOf(draw.targets[0].name);
  const { name } = variable;
  if (variable.parents.length > 0) {
    if (draw.method)
      throw new Refusal('"using" needs a fixed law, but this one depends on an earlier draw', draw.method.span);
    return { step: dependentStep(graph, variable) };
  }
  if (!choice && !draw.method) {
    return { step: quickestStep(graph, draw) };
  }
  const { sampler, setup } = buildMethod(graph.rootLaw(draw), draw, graph.bindings, choice, layers);
  if (!(sampler instanceof RejectionSampler) || sampler.length === 1)
    return { step: samplerStep(name, sampler), sampler, setup };
  const fill: Sampler['fill'] = (key, count, to) =>
    sampler.fillComponent(inStream(key, key.stream - componentOf(key.stream)), count, componentOf(key.stream), to);
  return { step: samplerStep(name, { fill }), sampler, setup };
}
