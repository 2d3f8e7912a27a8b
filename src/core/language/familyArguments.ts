import { Refusal, type Span } from '../base/diagnostics';
import { listInWords, plural } from '../base/format';
import { formsOf, signatureOf, type Family } from '../families/family';
import type { Formula } from '../functions';
import { argumentsOf, call, constant, isConstant } from '../functions/tree';
import { spanOf } from './cursor';
import type { Argument } from './model';
import { misspelt, nearest } from './suggest';
import type { Token } from './tokens';

export class UnnamedParameter extends Refusal {}

export interface TypedArgument {
  label?: Token;
  formula: Formula;
}

/** The argument of each of the family's parameters that has one: by name where one was typed, and the rest in order. */
export function matchTyped(family: Family, typed: TypedArgument[], span: Span, text: string): (Argument | undefined)[] {
  const { parameters } = family;
  const signature = signatureOf(family);
  if (typed.length > parameters.length) {
    throw new Refusal(`${signature} takes ${plural(parameters.length, 'parameter')}, not ${typed.length}`, span);
  }
  const matched = new Map<number, Argument>();
  for (const { label, formula } of typed) {
    if (!label) continue;
    const word = label.text.toLowerCase();
    const index = parameters.findIndex((p) => formsOf(p).includes(word) || p.synonyms?.includes(word));
    if (index < 0) {
      const meant = nearest(word, parameters.flatMap(formsOf));
      throw misspelt(`${signature} has no parameter "${label.text}"`, spanOf(label), meant);
    }
    if (matched.has(index))
      throw new Refusal(`${listInWords(formsOf(parameters[index]), 'or')} is given twice`, spanOf(label));
    matched.set(index, { name: formsOf(parameters[index]).includes(word) ? word : parameters[index].name, formula });
  }
  const unnamed = typed.filter(({ label }) => !label);
  return parameters.map((parameter, index) => {
    const named = matched.get(index);
    if (named) return named;
    const formula = unnamed.shift()?.formula;
    if (formula && parameter.mustBeNamed) {
      const value = formula.span ? text.slice(formula.span.start, formula.span.end) : '…';
      const forms = formsOf(parameter).map((form) => `${form} = ${value}`);
      const message = `libraries disagree on this parameter of ${family.name}, so name it: ${listInWords(forms, 'or')}`;
      throw new UnnamedParameter(message, formula.span).offering(...forms);
    }
    return formula && { name: parameter.name, formula };
  });
}

/** The same, with defaults for the others. */
export function matchArguments(family: Family, typed: TypedArgument[], span: Span, text: string): Argument[] {
  return matchTyped(family, typed, span, text).map((argument, index) => {
    const parameter = family.parameters[index];
    if (argument) return argument;
    if (parameter.default !== undefined) return { name: parameter.name, formula: constant(parameter.default) };
    throw new Refusal(`${signatureOf(family)} needs its ${listInWords(formsOf(parameter), 'or')}`, span);
  });
}

/** A book writes N(μ, σ²), where programs take σ. So in LaTeX a square is the variance, and any other value must be named. */
export function withVariance(family: Family, typed: TypedArgument[], text: string): TypedArgument[] {
  const [, second] = typed;
  if (!/^(Log)?Normal$/.test(family.name) || !second || second.label || isConstant(second.formula, 1)) return typed;
  const { formula } = second;
  const [base, power] = argumentsOf(formula, 'pow') ?? [];
  if (power && isConstant(power, 2)) return typed.with(1, { formula: { ...call('abs', base), span: formula.span } });
  if (formula.kind === 'name' && /^(sigma|σ)/.test(formula.name)) return typed;
  const value = formula.span ? text.slice(formula.span.start, formula.span.end) : '…';
  const forms = family.name === 'Normal' ? [`variance = ${value}`, `sd = ${value}`] : [`sigma = ${value}`];
  throw new UnnamedParameter(
    `a book gives the variance in this place, and a program the standard deviation, so name it: ${listInWords(forms, 'or')}`,
    formula.span,
  ).offering(...forms);
}
