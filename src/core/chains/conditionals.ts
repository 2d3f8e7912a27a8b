// The law of each variable given the others, for the Gibbs sampler. Every route is exact.
import { unlessRefused } from '../base/diagnostics';
import { lazy } from '../base/lazy';
import { Evaluator } from '../formula/evaluate';
import { logarithmOf, NO_MASS } from '../formula/logarithm';
import { withoutOtherFactors } from '../formula/rewrite';
import { Separation, type Terms } from '../formula/separation';
import { completeSquares } from '../formula/squares';
import { add, divide, exp, HALF, multiply, negate, not, ONE, power, where, ZERO } from '../functions/algebra';
import { newIdentity } from '../functions/identity';
import type { Expression } from '../functions/primitives';
import { argumentsOf, constant, isConstant, namesIn, substitute, variable } from '../functions/tree';
import { ANY_FORM, BETA_FORM, GAMMA_FORM, LISTED_FORM, NORMAL_FORM, SUPPLY } from '../kernel/layout';
import { inverseCdf, type Law } from '../laws/common/law';
import { ConditionalEnvelope, type Conditional } from '../laws/derived/conditionalEnvelope';
import { formulaLaw } from '../laws/fixedLaw';
import { given } from '../model/variables';
import { pickAlias } from '../samplers/alias';
import { Cells, pointIn } from '../samplers/cells';
import type { Target } from './target';

type E = Expression;

/** A family that the kernel draws. Of a gamma law, it is x^power that has it. */
interface Known {
  family?: 'Normal' | 'Gamma' | 'Beta';
  /** Its entries in FORMS. */
  form: [form: number, first: number, second: number];
  /** Formulas in the other variables: a mean and an sd, a shape and a rate, or two shapes. */
  parameters: E[];
}

export interface ConditionalLaw extends Known {
  /** Whether the support cuts a part of its family's law off. */
  isCut?: boolean;
  /** The general route. */
  draw(state: Float64Array, uniform: () => number): number;
  /** The least that a draw takes, in the units of a budget. */
  work: number;
}

const SUPPORTS = { Normal: [-Infinity, Infinity], Gamma: [0, Infinity], Beta: [0, 1] };

const WORK = { known: 0.05, general: 1 };

/** The tests that must hold for the density not to vanish, and the logarithm where they do. */
function guardsOf(log: E): { tests: E[]; inside: E } {
  const [test, yes, no] = argumentsOf(log, 'where') ?? [];
  if (!test || !(isConstant(yes, NO_MASS) || isConstant(no, NO_MASS))) return { tests: [], inside: log };
  const { tests, inside } = guardsOf(isConstant(no, NO_MASS) ? yes : no);
  return { tests: [isConstant(no, NO_MASS) ? test : not(test), ...tests], inside };
}

function knownLaw(separation: Separation, terms: Terms, [from, to]: [number, number]): Known | undefined {
  const { logOfX, logOfRest } = separation;
  const holdsOnly = (...some: E[]): boolean => [...terms.keys()].every((t) => some.includes(t));
  const factorOf = (t: E): E => terms.get(t) ?? ZERO;
  const [linear, square] = [1, 2].map((p) => separation.monomial(p));
  if (terms.has(square) && holdsOnly(linear, square)) {
    const variance = divide(negate(HALF), factorOf(square));
    return {
      family: 'Normal',
      form: [NORMAL_FORM, 0, 0],
      parameters: [multiply(factorOf(linear), variance), power(variance, HALF)],
    };
  }
  const shape = add(factorOf(logOfX), ONE);
  if (from >= 0 && to <= 1 && holdsOnly(logOfX, logOfRest))
    return { family: 'Beta', form: [BETA_FORM, 0, 0], parameters: [shape, add(factorOf(logOfRest), ONE)] };
  const other = [...terms.keys()].find((t) => t !== logOfX);
  const p = other && separation.powerIn(other);
  if (!(from >= 0 && p && holdsOnly(logOfX, other))) return undefined;
  return {
    family: 'Gamma',
    form: [GAMMA_FORM, p, 0],
    parameters: [divide(shape, constant(p)), negate(factorOf(other))],
  };
}

/** The conditional formula, and what each of its parents stands for. */
interface Reduced {
  g: Conditional;
  meanings: E[];
}

/** The others may act on x through fewer numbers than they are, as they do through a sum of squares. Those then stand for them. */
function reduced(target: Target, j: number, tests: E[], terms?: Terms): Reduced {
  const { names, discrete, supports } = target;
  const name = names[j];
  const standIns = new Map<string, E>();
  const over = (expression: E): Reduced => {
    const parents = [...namesIn(expression)].filter((other) => other !== name);
    return {
      g: { expression, name, parents, discrete, support: supports[j] },
      meanings: parents.map((parent) => standIns.get(parent) ?? variable(parent)),
    };
  };
  const standIn = (factor: E): E => {
    if (namesIn(factor).size === 0) return factor;
    const own = newIdentity('a function of the other variables');
    standIns.set(own, factor);
    return variable(own);
  };
  const plain = over(withoutOtherFactors(target.expression, name));
  const exponent =
    terms && [...terms].reduce<E>((total, [t, factor]) => add(total, multiply(standIn(factor), t)), ZERO);
  const short = exponent && over(tests.reduce((inner, test) => where(test, inner, ZERO), exp(exponent)));
  if (short && short.meanings.length < plain.meanings.length) return short;
  const { expression, parents } = plain.g;
  return parents.length === 1 ? over(completeSquares(expression, [name, ...parents])) : plain;
}

/** The cells that a chain meets grow in number as a power of this. */
const MOST_PARENTS = 2;
/** A cell's envelope accepts a tenth of the trials, or more. */
const MOST_TRIALS = 1000;

/** Small counts take so few values that each can have a table of its own. */
const [LARGEST_COUNT, MOST_LAWS] = [300, 3000];

/** By rejection under the envelope of a cell; or else from an analysis of the law, which is kept. */
function generalDraw({ g, meanings }: Reduced, names: string[]): ConditionalLaw['draw'] {
  const inputs = new Float64Array(names.length);
  const evaluators = meanings.map((meaning) => new Evaluator(meaning, names, inputs));
  const values = new Float64Array(meanings.length);
  const envelope = new ConditionalEnvelope(g);
  const { evaluator } = envelope;
  const laws = new Map<string, Law>();
  let cells = meanings.length > MOST_PARENTS ? undefined : new Cells(envelope);

  const cellOfValues = () => {
    if (!cells || !values.every(Number.isFinite) || (g.discrete && inputs.every((k) => Math.abs(k) <= LARGEST_COUNT)))
      return undefined;
    const cell = unlessRefused(() => cells?.holding(values));
    if (!cell) cells = undefined;
    return cell;
  };
  const analysed = (): Law => {
    const held = new Map(g.parents.map((parent, i) => [parent, constant(values[i])]));
    const others = names.flatMap((name, j) => (name === g.name ? [] : j));
    return given(
      others.map((j) => names[j]),
      others.map((j) => inputs[j]),
      () => formulaLaw(substitute(g.expression, held), g.name, g.support, g.discrete),
    );
  };
  return (state, uniform) => {
    inputs.set(state);
    for (let i = 0; i < values.length; i++) values[i] = evaluators[i].value();
    const { boxes, table } = cellOfValues() ?? {};
    evaluator.inputs.set(values, 1);
    for (let trial = 0; boxes && table && trial < MOST_TRIALS; trial++) {
      const box = boxes[pickAlias(table, uniform())];
      const x = pointIn(box, g.discrete, uniform());
      const log = evaluator.at(x).log();
      if (Number.isNaN(log)) break;
      if (Math.log(uniform()) < log - box.logTop) return x;
    }
    const key = String(values);
    const law = laws.get(key) ?? analysed();
    if (laws.size >= MOST_LAWS) laws.clear();
    if (g.discrete || values.length === 0) laws.set(key, law);
    return inverseCdf(law, uniform());
  };
}

export function conditionalsOf(target: Target): ConditionalLaw[] {
  const { names, supports, discrete, law } = target;
  const any: Known = { form: [ANY_FORM, 0, 0], parameters: [] };
  if (law) return [{ ...any, draw: (_, uniform) => inverseCdf(law, uniform()), work: WORK.general }];
  const { tests, inside } = guardsOf(target.log());
  const typedTests = guardsOf(logarithmOf(target.expression)).tests;
  return names.map((name, j) => {
    const [from, to] = supports[j];
    const separation = new Separation(name);
    const terms = separation.termsOf(inside);
    const listed: Known | undefined =
      to - from < SUPPLY ? { form: [LISTED_FORM, from, to - from + 1], parameters: [] } : undefined;
    const known = discrete ? listed : terms && knownLaw(separation, terms, supports[j]);
    const ownTests = tests.filter((test) => namesIn(test).has(name));
    const isGuarded = typedTests.some((test) => namesIn(test).has(name));
    const draw = lazy(() => generalDraw(reduced(target, j, ownTests, terms), names));
    return {
      ...(known ?? any),
      isCut: known?.family && (isGuarded || String(supports[j]) !== String(SUPPORTS[known.family])),
      draw: (state, uniform) => draw()(state, uniform),
      work: known ? WORK.known * (known.form[2] || 1) : WORK.general,
    };
  });
}
