// The words of the language, explained. Texts to insert are in the editor's snippet syntax.
import { formsOf, RULES, signatureOf, type Family } from '../families/family';
import { FUNCTION_NAMES, recordOf, type FunctionName } from '../functions';
import { ALL_METHODS } from '../sampling/methods';

export interface Word {
  label: string;
  kind: 'keyword' | 'family' | 'function' | 'constant' | 'variable' | 'argument';
  detail: string;
  insert?: string;
}

export interface Signature {
  label: string;
  detail: string;
  parameters: { label: string; detail?: string }[];
}

const keywords = (table: Record<string, [detail: string, rest?: string]>): Word[] =>
  Object.entries(table).map(([label, [detail, rest = ' ']]) => ({
    label,
    kind: 'keyword',
    detail,
    insert: label + rest,
  }));

export const STATEMENT_WORDS = keywords({
  param: ['A constant. With a range, it is a slider.', ' ${1:a} = ${2:1} in [${3:0.1}, ${4:5}]'],
  expect: ['A law that you derived for a variable. It is overlaid and judged.', ' ${1:y} ~ '],
  compare: ['A law for reference. It is overlaid, and not judged.', ' ${1:x} ~ '],
});

export const LAW_WORDS = keywords({
  density: ['A formula for the density. It need not be normalised.'],
  logdensity: ['The logarithm of a density.'],
  pmf: ['A formula for the probabilities of whole numbers. It need not be normalised.'],
  logpmf: ['The logarithm of a pmf.'],
  weights: ['A list of weights for the values 0, 1, 2, …, or for those after "at".', ' [${1:5, 1, 4}]'],
});

export const METHOD_WORDS = ALL_METHODS.flatMap(({ name, detail, clause = '' }) =>
  keywords({ [name]: [detail, clause] }),
);

/** Each with what must come before it in the statement. */
export const CLAUSE_WORDS: [RegExp, Word][] = (
  [
    [/~(?!.*\b(on|weights|using)\b)|\bfrom\b/s, 'on', 'The support.', ' [${1:0}, ${2:inf})'],
    [/~(?!.*\busing\b)/s, 'using', 'The method.'],
    [/\bweights\b/, 'at', 'The values that the weights belong to.', ' [$1]'],
    [/^\s*param\b/, 'in', 'The range of a slider.', ' [${1:0.1}, ${2:5}]'],
    [/\bziggurat\s+$/, 'layers', 'How many layers, from 2 to 4,096.'],
    [/\bziggurat\b/, 'tail', 'Your own proposal for the tail, which starts at "edge".', ' from '],
    [/\bfrom\b/, 'bound', 'M in target ≤ M · proposal. Left out, the least is found.'],
  ] as [RegExp, string, string, string?][]
).map(([after, label, detail, rest]) => [after, keywords({ [label]: [detail, rest] })[0]]);

export const CONSTANT_WORDS = Object.entries({ pi: '3.14159…', e: '2.71828…', inf: 'Infinity.' }).map(
  ([label, detail]): Word => ({ label, kind: 'constant', detail }),
);

export function functionSignature(name: FunctionName): Signature {
  const { parameters = [], help = '' } = recordOf(name);
  return {
    label: `${name}(${parameters.join(', ')})`,
    detail: help,
    parameters: parameters.map((label) => ({ label })),
  };
}

export const familySignature = (family: Family): Signature => ({
  label: signatureOf(family),
  detail: `${family.discrete ? 'pmf' : 'density'} ${family.textbook ?? family.formula}, from ${family.support.join(' to ')}`,
  parameters: family.parameters.map((parameter) => ({
    label: formsOf(parameter).join(' | '),
    detail: `Must be ${RULES[parameter.rule].wanted}${parameter.mustBeNamed ? `, and named, as in ${parameter.name} = 2` : ''}.`,
  })),
});

export const FUNCTION_WORDS = FUNCTION_NAMES.map((name): Word => {
  const { label, detail } = functionSignature(name);
  return { label: name, kind: 'function', detail: detail ? `${label}: ${detail}` : label, insert: `${name}($1)` };
});

export function familyWord(family: Family): Word {
  const args = family.parameters.map(({ name, rule, mustBeNamed, default: usual }, i) => {
    const value = usual ?? (rule === 'probability' || rule === 'chance' ? 0.5 : 1 + i);
    return `${mustBeNamed ? `${name} = ` : ''}\${${i + 1}:${value}}`;
  });
  return {
    label: family.name,
    kind: 'family',
    detail: signatureOf(family),
    insert: `${family.name}(${args.join(', ')})`,
  };
}
