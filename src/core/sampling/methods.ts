import { withSpan, Refusal } from '../base/diagnostics';
import { listInWords } from '../base/format';
import type { Draw, MethodClause } from '../language/model';
import { constantValue, type Bindings } from '../language/resolve';
import type { Law } from '../laws/law';
import type { MethodChoice } from '../model/program';
import { BISECTION } from '../samplers/bisection';
import { ALIAS } from '../samplers/alias';
import { INVERSION } from '../samplers/inversion/method';
import type { Built, Method, MethodInfo } from '../samplers/method';
import { REJECTION } from '../samplers/rejection/method';
import { ZIGGURAT } from '../samplers/ziggurat/method';
import { checkLayers, FASTEST_LAYERS } from '../samplers/ziggurat/table';

/** A law's default is the first that applies to it. */
const METHODS: Method[] = [ZIGGURAT, ALIAS, INVERSION, REJECTION, BISECTION];

export const JOINT_METHODS: MethodInfo[] = [
  { name: 'flattening', label: 'Flattening', detail: 'A joint table, as one list.' },
  { name: 'conditional', label: 'Marginal, then conditional', detail: 'A joint law, a variable at a time.' },
];

export const ALL_METHODS: MethodInfo[] = [...METHODS, ...JOINT_METHODS];
export const METHOD_NAMES = ALL_METHODS.map(({ name }) => name);

export const methodsFor = (law: Law, clause?: MethodClause): Method[] =>
  METHODS.filter((method) => method.builder(law, clause));

export function layersFor({ method }: Draw, bindings: Bindings, chosen: number | undefined, fallback: number): number {
  const typed = method?.layers;
  const written =
    typed && withSpan(typed.span, () => checkLayers(constantValue(typed, bindings, 'the number of layers')));
  return checkLayers(chosen ?? written ?? fallback);
}

export function buildMethod(
  law: Law,
  draw: Draw,
  { bindings }: { bindings: Bindings },
  choice: MethodChoice,
  fallbackLayers = FASTEST_LAYERS,
): Built {
  const clause = draw.method;
  const usable = methodsFor(law, clause);
  const name = choice.method ?? (choice.layers === undefined ? clause?.name : 'ziggurat') ?? usable[0].name;
  const build = usable.find((method) => method.name === name)?.builder(law, clause);
  if (!build) {
    const others = listInWords(
      usable.map((method) => method.name),
      'or',
    );
    throw new Refusal(
      `the method "${name}" cannot draw this law: use ${others}`,
      choice.method ? undefined : clause?.span,
    );
  }
  const layers = layersFor(draw, bindings, choice.layers, fallbackLayers);
  return { method: name, ...withSpan(draw.span, () => build({ draw, bindings, layers })) };
}
