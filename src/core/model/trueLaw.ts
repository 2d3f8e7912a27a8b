// The true law of any variable: the last drawn variable in closed form or by the branches of its transform, and the
// others summed or integrated out.
import { withSpan } from '../base/diagnostics';
import { Budget } from '../formula/budget';
import { Evaluator } from '../formula/evaluate';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { namesIn, substitute, variable } from '../functions/tree';
import { OutOfReach, typicalValue, type Law } from '../laws/common/law';
import { MixtureLaw } from '../laws/derived/mixtureLaw';
import { mappingsOf, transformed, type Values } from '../laws/derived/transformLaw';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { sum } from '../numerics/doubles';
import type { QuadratureOptions } from '../numerics/logisticMean';
import type { Program } from './program';
import type { Variable } from './variables';

/** About how many nodes one integral takes; and the most work for one value of the CDF, where a closed form costs 1. */
const NODES = 300;
const MOST_WORK = 60_000;

type Given = (held: Values) => Law;

/** A variable in terms of drawn ones alone, with every transform written out. */
export function inlined(program: Program, name: string, written = new Map<string, Formula>()): Formula {
  const definition = program.definitionOf(name);
  if (definition.kind === 'draw') return variable(name);
  const known = written.get(name);
  if (known) return known;
  const formula = substitute(definition.formula, program.bindings);
  const result = substitute(
    formula,
    new Map([...namesIn(formula)].map((other) => [other, inlined(program, other, written)])),
  );
  written.set(name, result);
  return result;
}

interface Node {
  name: string;
  cost: number;
  /** The drawn variables that its parents are made of. */
  needs: string[];
  lawGiven: Given;
}

function nodeOf(program: Program, { name, parents, cost, lawGiven }: Variable): Node {
  const expressions = parents.map((parent) => reduce(inlined(program, parent)));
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
function ancestry(program: Program, names: string[]): Node[] {
  const nodes = new Map<string, Node>();
  const visit = (name: string): void => {
    if (nodes.has(name)) return;
    const node = nodeOf(program, program.variableOf(name, names));
    node.needs.forEach(visit);
    nodes.set(name, node);
  };
  names.forEach(visit);
  return [...nodes.values()];
}

export function trueLaw(program: Program, name: string, precise: boolean): Law {
  const expression = reduce(inlined(program, name));
  const nodes = ancestry(program, [...namesIn(expression)]);
  if (nodes.length === 0) return new DiscreteLaw([{ at: new Evaluator(expression, []).value(), weight: 1 }]);

  const lastGiven = (node: Node): Given => {
    if (expression.kind === 'name') return node.lawGiven;
    const mapping = mappingsOf(expression, node.name);
    return (held) => transformed(node.lawGiven(held), mapping(held));
  };
  if (nodes.length === 1) return withSpan(program.definitionOf(name).span, () => lastGiven(nodes[0])(new Map()));

  // Each variable that no other needs could go last. A trial at typical values tells which is cheapest.
  const typical = new Map<string, number>();
  const sizes = new Map<Node, number>();
  for (const node of nodes) {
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
  const outer = others.map((node) => node.name).join(', ');
  if (work > MOST_WORK) throw new OutOfReach(`it would take a sum or integral over ${outer} that is too large`);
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
