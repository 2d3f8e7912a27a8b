// The true law of any variable. It is either built from independent parts, or else the last drawn variable is taken in
// closed form or by the branches of its transform, and the others are summed or integrated out.
import { Refusal, withSpan } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { lazy } from '../base/lazy';
import { Budget } from '../formula/budget';
import { Evaluator, faultInWords } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import { withChainsFolded } from '../formula/rewrite';
import type { Formula } from '../functions';
import type { Expression } from '../functions/primitives';
import { namesIn, substitute, variable } from '../functions/tree';
import { formulasOf } from '../language/model';
import { OutOfReach, typicalValue, type Law } from '../laws/common/law';
import { mappingsOf, type Values } from '../laws/derived/mapping';
import { MixtureLaw } from '../laws/derived/mixtureLaw';
import { transformed } from '../laws/derived/transformLaw';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { sum } from '../numerics/doubles';
import type { QuadratureOptions } from '../numerics/logisticMean';
import { lawByEnumeration } from './enumeration';
import { drawsIn, fixedLaw } from './fixedLaw';
import { LawOfParts } from './lawOfParts';
import type { Program } from './program';
import type { Variable } from './variables';

/** About how many nodes one integral takes; and the most work for one value of the CDF, where a closed form costs 1. */
const NODES = 300;
const MOST_WORK = 60_000;

type Given = (held: Values) => Law;

/** Variables in terms of drawn ones alone, with every transform written out. They go in order, so no recursion is needed. */
export function inliner(program: Program): (name: string) => Formula {
  const written = new Map<string, Formula>(program.bindings);
  for (const statement of program.statementsFor([program.subject]))
    if (statement.kind === 'transform') written.set(statement.targets[0].name, substitute(statement.formula, written));
  return (name) => written.get(name) ?? variable(name);
}

interface Node {
  name: string;
  cost: number;
  /** The drawn variables that its parents are made of. */
  needs: string[];
  lawGiven: Given;
}

function nodeOf(inlined: (name: string) => Formula, { name, parents, cost, lawGiven }: Variable): Node {
  const expressions = parents.map((parent) => withChainsFolded(reduce(inlined(parent))));
  const needs = [...new Set(expressions.flatMap((expression) => [...namesIn(expression)]))];
  const inputs = new Float64Array(needs.length);
  const evaluators = expressions.map((expression) => new Evaluator(expression, needs, inputs));
  return {
    name,
    cost,
    needs,
    lawGiven(held) {
      needs.forEach((other, i) => (inputs[i] = held.get(other) ?? NaN));
      return lawGiven(evaluators.map((evaluator) => evaluator.value()));
    },
  };
}

/** The drawn variables that `names` depend on, themselves included, each after those that it needs. */
function ancestry(program: Program, inlined: (name: string) => Formula, names: string[]): Node[] {
  const [found, done] = [new Map<string, Node>(), new Map<string, Node>()];
  for (const path = names.toReversed(); path.length > 0;) {
    const name = path[path.length - 1];
    const node = found.get(name) ?? nodeOf(inlined, program.variableOf(name, names));
    found.set(name, node);
    const next = node.needs.find((other) => !done.has(other));
    if (next === undefined) done.set(path.pop() as string, node);
    else path.push(next);
  }
  return [...done.values()];
}

const namesOf = (nodes: Node[]): string =>
  nodes.length > 8
    ? `${nodes[0].name}, ${nodes[1].name} and ${formatCount(nodes.length - 2)} more`
    : nodes.map(({ name }) => name).join(', ');

function constantLaw(expression: Expression, name: string): Law {
  const evaluator = new Evaluator(expression, []);
  const at = evaluator.value();
  if (!Number.isFinite(at)) throw new Refusal(`${name} ${faultInWords(evaluator, [])}`);
  return DiscreteLaw.of([{ at, mass: 1 }]);
}

/** Up to this much work for one value of the CDF, summing over the other variables is quick, and shows its components. */
const LITTLE_WORK = 150;

/** Undefined if it is out of reach. */
function withinReach(work: () => Law | undefined): Law | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof OutOfReach) return undefined;
    throw error;
  }
}

export function trueLaw(program: Program, precise: boolean): Law {
  try {
    return byStructure(program, precise);
  } catch (error) {
    const listed = error instanceof OutOfReach && withinReach(() => lawByEnumeration(program));
    if (listed) return listed;
    throw error;
  }
}

function byStructure(program: Program, precise: boolean): Law {
  const { subject, bindings } = program;
  if (program.definitions.conditions.length > 0) throw new OutOfReach('the model has a condition');
  const definition = program.definitionOf(subject);
  const marginal = 'marginal' in definition ? definition.marginal : undefined;
  if (marginal && drawsIn(formulasOf(marginal), bindings).length === 0) return fixedLaw(marginal, subject, bindings);
  const byParts = lazy(() => withSpan(definition.span, () => new LawOfParts(program).lawOf(variable(subject))));
  if (program.ancestry([subject]).some(({ kind }) => kind === 'reduction' || kind === 'list')) return byParts();
  return byElimination(program, precise, () => withinReach(byParts));
}

/** `byParts` is the other way, which is taken where this one is slow or out of reach. */
function byElimination(program: Program, precise: boolean, byParts: () => Law | undefined): Law {
  const [name, inlined] = [program.subject, inliner(program)];
  const expression = withChainsFolded(reduce(inlined(name)));
  const nodes = ancestry(program, inlined, [...namesIn(expression)]);
  if (nodes.length === 0) return withSpan(program.definitionOf(name).span, () => constantLaw(expression, name));

  const lastGiven = (node: Node): Given => {
    if (expression.kind === 'name') return node.lawGiven;
    const mapping = mappingsOf(expression, node.name, name);
    return (held) => transformed(node.lawGiven(held), mapping(held));
  };
  if (nodes.length === 1) return withSpan(program.definitionOf(name).span, () => lastGiven(nodes[0])(new Map()));

  // Each variable that no other needs could go last. A trial at typical values tells which is cheapest.
  const typical = new Map<string, number>();
  const sizes = new Map<Node, number>();
  const tooLarge = (some: Node[]): Law => {
    const law = byParts();
    if (law) return law;
    throw new OutOfReach(`it would take a sum or integral over ${namesOf(some)} that is too large`);
  };
  for (const node of nodes) {
    // Even with the largest left for last, those so far may be too much.
    const known = [...sizes.values()].sort((a, b) => b - a).slice(1);
    if (known.reduce((a, b) => a * b, 1) > MOST_WORK) return tooLarge(nodes.slice(0, -1));
    const law = node.lawGiven(typical);
    const atoms = law.atoms();
    typical.set(node.name, typicalValue(law, 0.6));
    sizes.set(node, sum(atoms.map(({ mass }) => mass)) > 1 - 1e-12 ? atoms.length : law.lattice ? Infinity : NODES);
  }
  const orders = nodes
    .filter((node) => !nodes.some(({ needs }) => needs.includes(node.name)))
    .map((last) => {
      const given = lastGiven(last);
      const trial = withSpan(program.definitionOf(name).span, () => given(typical));
      const others = nodes.filter((node) => node !== last);
      const cost = last.cost + (trial.setupCost ?? 0) + (last.needs.length === 0 && trial.atoms().length > 1 ? 30 : 0);
      return { given, others, cost, work: others.reduce((work, node) => work * (sizes.get(node) ?? 1), cost) };
    });
  const { given, others, cost, work } = orders.reduce((best, order) => (order.work < best.work ? order : best));
  const outer = namesOf(others);
  if (work > MOST_WORK) return tooLarge(others);
  const tabulated = work > LITTLE_WORK && expression.kind === 'call' ? byParts() : undefined;
  if (tabulated?.warnings.length === 0) return tabulated;
  const precision: QuadratureOptions = precise
    ? { tolerance: 1e-11, depth: 30 }
    : { tolerance: 1e-7, depth: cost > 50 ? 3 : 9 };
  const budget = new Budget(() => new OutOfReach(`it moves too sharply with ${outer} to be integrated`));
  const mixed = others.reduceRight<Given>(
    (inner, node) => (held) =>
      new MixtureLaw(node.lawGiven(held), (y) => inner(new Map(held).set(node.name, y)), precision, budget),
    given,
  );
  return withSpan(program.definitionOf(name).span, () => mixed(new Map()));
}
