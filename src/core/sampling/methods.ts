// Which methods can draw a law that depends on no other draw, and how each is set up from its statement.
import { Refusal, unlessRefused, withSpan } from '../base/diagnostics';
import { listInWords } from '../base/format';
import { LIMITS } from '../base/limits';
import { chainMethod } from '../chains/methods';
import { targetOf } from '../chains/target';
import { CHAIN_NAMES, type ChainName, type MethodName } from '../language/methods';
import type { Distribution, Draw, MethodClause } from '../language/model';
import { constantValue, vectorLength, type Bindings } from '../language/resolve';
import { inverseCdf } from '../laws/common/law';
import type { DensityLaw } from '../laws/density/densityLaw';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import type { RootLaw } from '../laws/fixedLaw';
import type { Graph } from '../model/graph';
import { AliasSampler } from '../samplers/alias';
import { inverseByBisection } from '../samplers/inversion/bisection';
import { invertingBy } from '../samplers/inversion/byFunction';
import { InversionSampler } from '../samplers/inversion/sampler';
import { buildSegments } from '../samplers/inversion/table';
import { withAtoms } from '../samplers/mixed';
import { RejectionSampler } from '../samplers/rejection/sampler';
import { zigguratWithTail } from '../samplers/rejection/tail';
import { ZigguratSampler } from '../samplers/ziggurat/sampler';
import { buildTable, checkLayers, FASTEST_LAYERS } from '../samplers/ziggurat/table';
import { loopsOf } from './conditions';
import { envelopeFor, rejectionFor, tailEnvelopeFor, withEdge } from './proposals';
import type { MethodChoice, Built } from './setup';

interface Context {
  draw: Draw;
  bindings: Bindings;
  /** The layer count that the user asked for, and the one to take if they did not. */
  asked: number | undefined;
  fallback: number;
  /** Whether a report will ask how often each branch ran. */
  isCounted: boolean;
}

/** How to build the method for this law, or undefined if it does not apply. */
type Method = (law: RootLaw, clause?: MethodClause) => ((context: Context) => Built) | undefined;

function ziggurat(law: DensityLaw, { draw, bindings, asked, fallback }: Context): Built {
  const table = buildTable(law, asked ?? fallback);
  const clause = draw.method;
  if (clause?.name !== 'ziggurat' || !clause.proposal)
    return { sampler: new ZigguratSampler(table), setup: { method: 'ziggurat', table, asked } };
  const envelope = tailEnvelopeFor(draw, clause.proposal, bindings, table);
  const tail = rejectionFor(envelope, clause, withEdge(bindings, table), 1);
  return { sampler: zigguratWithTail(table, tail), setup: { method: 'ziggurat', table, asked, tail } };
}

function alias(law: DiscreteLaw): Built {
  const sampler = new AliasSampler(law);
  return { sampler, setup: { method: 'alias', law, table: sampler.table } };
}

function inversion(law: RootLaw): Built {
  if (law.kind !== 'density')
    return { sampler: invertingBy((u) => inverseCdf(law, u)), setup: { method: 'inversion', law } };
  const segments = buildSegments(law);
  return {
    sampler: new InversionSampler(law, segments),
    setup: { method: 'inversion', law, table: { law, segments } },
  };
}

function rejection(clause: MethodClause, proposal: Distribution, { draw, bindings, isCounted }: Context): Built {
  const constants = rejectionFor(envelopeFor(draw, proposal, bindings), clause, bindings, vectorLength(draw, bindings));
  return { sampler: new RejectionSampler(constants, isCounted), setup: { method: 'rejection', rejection: constants } };
}

const bisection = (law: DensityLaw): Built => ({
  sampler: invertingBy(inverseByBisection(law)),
  setup: { method: 'bisection', law },
});

/** From the best to the plainest. A law's default is the first that applies to it. */
const METHODS = new Map<MethodName, Method>([
  ['ziggurat', (law) => (law.kind === 'density' ? (context) => ziggurat(law, context) : undefined)],
  ['alias', (law) => (law.kind === 'discrete' ? () => alias(law) : undefined)],
  ['inversion', (law) => () => inversion(law)],
  [
    'rejection',
    (_, clause) => {
      const proposal = clause?.name === 'rejection' ? clause.proposal : undefined;
      return clause && proposal && ((context) => rejection(clause, proposal, context));
    },
  ],
  ['bisection', (law) => (law.kind === 'density' ? () => bisection(law) : undefined)],
]);

export const methodsFor = (law: RootLaw, clause?: MethodClause): MethodName[] =>
  [...METHODS].flatMap(([name, method]) => (method(law.kind === 'mixed' ? law.density : law, clause) ? [name] : []));

export const jointMethodsFor = ({ distribution, targets }: Draw): ('flattening' | 'conditional' | 'boxes')[] =>
  distribution.kind === 'weights'
    ? ['flattening', 'conditional']
    : targets.length > LIMITS.jointVariables
      ? []
      : targets.length > 2
        ? ['boxes']
        : ['conditional', 'boxes'];

/** Gibbs on one variable only draws from the law itself, so it is offered only where it was typed. */
export function chainMethodsFor(graph: Graph, draw: Draw): ChainName[] {
  const isOpen = !draw.length && !loopsOf(graph).has(draw.targets[0].name);
  const target = isOpen ? unlessRefused(() => targetOf(graph, draw)) : undefined;
  const applies = (name: ChainName): boolean =>
    target !== undefined && !chainMethod(name).obstacle?.(target) && (name !== 'gibbs' || draw.targets.length > 1);
  return CHAIN_NAMES.filter((name) => name === draw.method?.name || applies(name));
}

/** The count that the user asked for, in the panel or else in the text. */
export function askedLayers({ method }: Draw, bindings: Bindings, chosen: number | undefined): number | undefined {
  const typed = method?.layers;
  const written =
    typed && withSpan(typed.span, () => checkLayers(constantValue(typed, bindings, 'the number of layers')));
  return chosen === undefined ? written : checkLayers(chosen);
}

export function buildMethod(
  law: RootLaw,
  draw: Draw,
  bindings: Bindings,
  chosen: MethodChoice | undefined,
  fallbackLayers = FASTEST_LAYERS,
): Built {
  if (law.kind === 'mixed') {
    const { sampler, setup } = buildMethod(law.density, draw, bindings, chosen, fallbackLayers);
    return { sampler: withAtoms(law, sampler), setup };
  }
  const choice = chosen ?? {};
  const clause = draw.method;
  const usable = methodsFor(law, clause);
  const name = choice.method ?? (choice.layers === undefined ? clause?.name : 'ziggurat') ?? usable[0];
  const build = METHODS.get(name as MethodName)?.(law, clause);
  if (!build) {
    const message = `the method "${name}" cannot draw this law: use ${listInWords(usable, 'or')}`;
    throw new Refusal(message, choice.method ? undefined : clause?.span);
  }
  const asked = askedLayers(draw, bindings, choice.layers);
  return withSpan(draw.span, () =>
    build({ draw, bindings, asked, fallback: fallbackLayers, isCounted: chosen !== undefined }),
  );
}
