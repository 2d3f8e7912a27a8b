// The controls that take the place of something in the text. Each lapses when what it overrode is edited.
import { distance } from 'fastest-levenshtein';
import { unlessRefused } from '../base/diagnostics';
import type { Draw, Model } from '../language/model';
import { parseModel } from '../language/parse';
import { writtenParams } from '../language/resolve';
import { Plan } from '../sampling/plan';
import { Program } from '../sampling/program';
import type { MethodChoice } from '../sampling/setup';

export interface Overrides extends MethodChoice {
  /** `written` is the param's value in the text when its slider was moved. */
  sliders: { name: string; value: number; written: number }[];
  variable?: string;
  /** The `using` clause and the law for which the method and layers were chosen. The first text to meet them sets these. */
  clause?: string;
  law?: string;
}

export const NO_METHOD = { method: undefined, layers: undefined, clause: undefined, law: undefined };

export const valuesOf = ({ sliders }: Overrides): Record<string, number> =>
  Object.fromEntries(sliders.map(({ name, value }) => [name, value]));

/** A param's value may depend on an earlier slider, so they are taken in the order of the text. */
function slidersOn(model: Model, { sliders }: Overrides): Overrides['sliders'] {
  const kept: Overrides['sliders'] = [];
  for (const statement of model.statements) {
    const slider = statement.kind === 'param' && sliders.find(({ name }) => name === statement.target.name);
    if (!slider) continue;
    const param = writtenParams(model, valuesOf({ sliders: kept })).find(({ name }) => name === slider.name);
    const [from, to] = param?.range ?? [NaN, NaN];
    if (param?.written === slider.written && slider.value >= from && slider.value <= to) kept.push(slider);
  }
  return kept;
}

/** Its first word is the variable with the kind of its law, and the rest is the start of that law as typed. */
function lawText({ distribution: law, targets }: Draw, text: string): string {
  const typed = text.slice(law.span.start, Math.min(law.span.end, law.span.start + 200));
  return `${targets[0].name}~${law.kind === 'family' ? law.family.name : law.kind} ${typed.replace(/^(log)?(density|pmf) /, '')}`;
}

/** An edit that keeps half of the text is a change of the same law. Anything more is another law. */
function isSameLaw(before: string, now: string): boolean {
  const [[kind, old], [other, typed]] = [before, now].map((text) => [
    text.split(' ', 1)[0],
    text.slice(text.indexOf(' ')),
  ]);
  return kind === other && distance(old, typed) <= Math.max(old.length, typed.length) / 2;
}

function choicesOn(program: Program, overrides: Overrides): Omit<Overrides, 'sliders'> {
  const variable = program.definitions.has(overrides.variable ?? '') ? overrides.variable : undefined;
  const { focus } = new Plan(program.about(variable));
  const { method, layers } = overrides;
  if (!focus || (method === undefined && layers === undefined)) return { variable, ...NO_METHOD };
  const { text } = program.model;
  const clause = focus.method ? text.slice(focus.method.span.start, focus.method.span.end) : '';
  const law = overrides.law ?? lawText(focus, text);
  const isKept = (overrides.clause ?? clause) === clause && isSameLaw(law, lawText(focus, text));
  return { variable, ...(isKept ? { method, layers, clause, law } : NO_METHOD) };
}

/** Those that outlast a text. What cannot be judged, as in the middle of a word, is kept. */
export function outlasting(overrides: Overrides, model: Model | undefined): Overrides {
  const { variable, method, layers, clause, law } = overrides;
  const choices = { variable, method, layers, clause, law };
  const sliders = (model && unlessRefused(() => slidersOn(model, overrides))) ?? overrides.sliders;
  const hasChoice = (variable ?? method ?? layers) !== undefined;
  const judge = (): Omit<Overrides, 'sliders'> | undefined =>
    model && hasChoice ? choicesOn(new Program(model, { params: valuesOf({ sliders }) }), overrides) : undefined;
  return { sliders, ...(unlessRefused(judge) ?? choices) };
}

export const modelIfReadable = (text: string): Model | undefined => unlessRefused(() => parseModel(text));
