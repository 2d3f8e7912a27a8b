// A model from a formula that was selected in a program. The selection is only ever read, as text.
import type { Progress } from '../base/callbacks';
import { unlessRefused } from '../base/diagnostics';
import { functionNamed } from '../functions';
import { constantNamed, RESERVED } from '../language/names';
import { LIBRARY_PREFIX } from '../language/spelling';
import { tokensOf } from '../language/tokens';
import { USUAL_SUPPORTS } from '../model/advice';
import { Program } from '../sampling/program';
import { Plan } from '../sampling/plan';

interface CodeRequest {
  /** The selection. */
  text: string;
  /** The file's text before it, where the free names may have been given values. */
  before: string;
  language: string;
}

const COMMENTS: Record<string, RegExp> = {
  python: /#.*/g,
  r: /#.*/g,
  julia: /#.*/g,
  matlab: /%.*/g,
  octave: /[%#].*/g,
};
const NAME = /[\p{L}_][\p{L}\d_.]*/u.source;

/** What may stand before a formula. The first group, if any, is the function's first argument. */
const HEADS = [
  `(?:const|let|var|auto|double|float|return) `,
  `lambda (${NAME})[^:]*:`,
  `(?:@|function|\\\\) ?\\((${NAME})[^()]*\\)`,
  `\\(?(${NAME})(?:[,:][^()=]*)?\\)?(?:: \\w+)? ?(?:=>|->(?= ))`,
  `${NAME}\\((${NAME})[^()]*\\) ?=(?!=)`,
  `${NAME}(?:\\[\\w+\\])? ?(?:\\.?=(?!=)|<-(?= ))`,
  '@\\.',
].map((head) => new RegExp(`^ *${head}`, 'u'));

function formulaIn({ text, language }: CodeRequest): { formula: string; argument?: string } {
  const comments = COMMENTS[language] ?? /\/\/.*|\/\*[^]*?\*\//g;
  const code = text.replace(comments, '').replace(/(\\|\.\.\.)\s*\n/g, ' ');
  let formula = (/.*\breturn\b([^;}]*)/s.exec(code)?.[1] ?? code.split(';').findLast((part) => part.trim()) ?? '')
    .replace(/\s+/g, ' ')
    .trim();
  let argument = new RegExp(`\\b(?:def|function|double|float) ?\\w* ?\\((?:self, |double |float )*(${NAME})`, 'u').exec(
    code,
  )?.[1];
  for (let match; (match = HEADS.map((head) => head.exec(formula)).find(Boolean));) {
    formula = formula.slice(match[0].length);
    argument = match[1] ?? argument;
  }
  formula = formula
    .replace(new RegExp(`\\((?:double|float)\\)|\\b(?:${LIBRARY_PREFIX.source})`, 'g'), '')
    // A field or an element stands for a number like any other name.
    .replace(/\b(?:self|this)\.|\b\w+(?:->|\$)(?=\w)|(?<=\w)\[\w\]/g, '')
    .replace(/\b\w+\[['"](\w+)['"]\]/g, '$1')
    .replace(/(?<=\b[A-Za-z_]\w*)\.(?=[A-Za-z_])/g, '_')
    .replace(/\.(?=[*/^(])(?<!\d\.(?=\())/g, '')
    .replaceAll('**', '^')
    .replace(
      new RegExp(`\\b(${RESERVED.filter((word) => !/^(and|or|not|if|else)$/.test(word)).join('|')})\\b`, 'g'),
      '$1_',
    );
  return { formula: formula.trim(), argument };
}

function freeNames(formula: string): string[] {
  const tokens = unlessRefused(() => [...tokensOf(formula)]) ?? [];
  const names = tokens.filter(
    ({ kind, text }, i) =>
      kind === 'name' &&
      !RESERVED.includes(text) &&
      !constantNamed(text) &&
      !(tokens[i + 1].text === '(' && (functionNamed(text) || text.length > 1)),
  );
  return [...new Set(names.map(({ text }) => text))];
}

function lastValueOf(name: string, code: string): number | undefined {
  const assignment = `(?<![\\p{L}\\d_])${name.replaceAll('_', '[_.]')} *(?:: *\\w+ *)?(?:=|<-) *(-?(?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?)f? *(?:[,;)#%]|//|$)`;
  const value = Number([...code.matchAll(new RegExp(assignment, 'gmu'))].at(-1)?.[1]);
  return Number.isFinite(value) ? value : undefined;
}

export function paramLine(name: string, value: number): string {
  const round = (x: number): number => Number(x.toPrecision(2));
  const reach = Math.max(5, round(3 * Math.abs(value)));
  const range = value > 0 ? [round(value / 10), round(value * 5)] : [-reach, reach];
  return `param ${name} = ${value} in [${range.join(', ')}]\n`;
}

const LIKELY_VARIABLES = ['x', 't', 'z', 'y', 'u', 'v', 'r', 'theta', 'θ', 's'];
export const LOCATIONS = /^(mu|μ|mean|loc|location|shift|x0|m)$/;
const MOST_CHARACTERS = 10_000;

/** Whether the variable has a law, with no warning. */
export const isSound = (text: string, variable?: string): boolean =>
  unlessRefused(() => new Plan(Program.of({ text, variable })).law())?.warnings.length === 0;

/** The first values and support on which the formula is a density. Failing that, the lab will say what is wrong. */
export function modelFromCode(request: CodeRequest, progress?: Progress): string {
  const text = request.text.slice(0, MOST_CHARACTERS);
  const { formula, argument } = formulaIn({ ...request, text });
  const names = freeNames(formula);
  const known = new Map(names.map((name) => [name, lastValueOf(name, request.before + text)]));
  const candidates = [argument, 'x', ...LIKELY_VARIABLES.filter((name) => known.get(name) === undefined)];
  const variable =
    candidates.find((name) => name && known.has(name)) ??
    names.findLast((name) => known.get(name) === undefined) ??
    names.at(-1) ??
    'x';

  const modelWith = (word: string, guess: number, support: string): string => {
    const params = names
      .filter((name) => name !== variable)
      .map((name) => paramLine(name, known.get(name) ?? (LOCATIONS.test(name) ? 0 : guess)));
    return `${params.join('')}${variable} ~ ${word} ${formula} on ${support}\n`;
  };
  const models = ['density', 'logdensity'].flatMap((word) =>
    ['(-inf, inf)', ...USUAL_SUPPORTS].flatMap((support) => [2, 0.5].map((guess) => modelWith(word, guess, support))),
  );
  const distinct = [...new Set(models)];
  const sound = distinct.find((model, i) => {
    progress?.(i / distinct.length);
    return isSound(model, variable);
  });
  return sound ?? models[0];
}
