// The words of the language, explained. Texts to insert are in the editor's snippet syntax.
import { ANSWER_WORDS } from '../base/answers';
import { formsOf, RULES, signatureOf, type Family } from '../families/family';
import { FUNCTION_NAMES, recordOf, type FunctionName } from '../functions';
import { LAW_FORMS } from '../language/distributionParser';
import { LIBRARY_FUNCTIONS, librarySignature } from '../language/libraries';
import { ESTIMATOR_FORMS, METHOD_FORMS } from '../language/methods';
import { MULTIVARIATE_FORMS } from '../language/multivariateParser';
import { STATEMENT_FORMS } from '../language/statementParser';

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

const keywords = (forms: Record<string, { help: string; snippet?: string }>, otherwise = ' '): Word[] =>
  Object.entries(forms).map(([label, { help, snippet = otherwise }]) => ({
    label,
    kind: 'keyword',
    detail: help,
    insert: label + snippet,
  }));

export const STATEMENT_WORDS = keywords(STATEMENT_FORMS);
export const LAW_WORDS = keywords({ ...LAW_FORMS, ...MULTIVARIATE_FORMS });
export const METHOD_WORDS = keywords(METHOD_FORMS, '');
export const ESTIMATOR_WORDS = keywords(ESTIMATOR_FORMS, '');
export const QUANTITY_WORDS = keywords({
  P: { help: 'The probability of an event. P(A | B) is conditional.', snippet: '($1)' },
  E: { help: 'The mean of a formula.', snippet: '($1)' },
  Var: { help: 'The variance of a formula.', snippet: '($1)' },
  sd: { help: 'The standard deviation of a formula.', snippet: '($1)' },
  median: { help: 'The median of a formula.', snippet: '($1)' },
  quantile: { help: 'A quantile of a formula.', snippet: '($1, ${2:0.975})' },
});

const AFTER_FILE = /["'”]( (column \w+|(decimal|thousands|skip|keep|and) \w+))* $/;

const AFTER_FAMILY = /~ \p{Lu}\w* (\([^()]*\) )?$/u;

/** Each with what must come before it in the statement. */
export const CLAUSE_WORDS: [RegExp, Word][] = (
  [
    [/~(?!.*\b(on|weights|using)\b)|\bfrom\b/s, 'on', 'The support.', ' [${1:0}, ${2:inf})'],
    [/(?<!\b(?:param|estimate|correlate) .*)[~=](?!.*\busing\b)/s, 'using', 'The method.'],
    [/^estimate \w+ \((?!.*\busing\b).*\) $/s, 'using', 'A method of variance reduction.'],
    [
      AFTER_FAMILY,
      'with',
      'Picks the parameters by a mean, sd, variance, median, mode or percentiles.',
      ' mean = ${1:1}, sd = ${2:0.5}',
    ],
    [AFTER_FAMILY, 'fit', 'Picks the parameters by maximum likelihood, from a list or a file.', ' "${1:values.csv}"'],
    [/\bhistogram\b/, 'edges', 'The edges of the bins, one more than the counts.', ' [$1]'],
    [/"\s*$/, 'column', 'The name or number of a column of the file.', ' "$1"'],
    [
      AFTER_FILE,
      'decimal',
      'The decimal mark of the file: with "decimal comma", 1,607 is 1.607.',
      ' ${1|comma,point|}',
    ],
    [
      AFTER_FILE,
      'thousands',
      'What groups the thousands: with "thousands comma", 1,607 is 1607.',
      ' ${1|comma,point|}',
    ],
    [
      AFTER_FILE,
      'skip',
      'Leaves out missing values, rows with text in the place of a number, totals, or the first row of numbers.',
      ' ${1|missing,text,totals,first|}',
    ],
    [
      AFTER_FILE,
      'keep',
      'Takes for values the rows that look like totals, or a first row that looks like a header.',
      ' ${1|totals,first|}',
    ],
    [/\bdata\b/, 'smooth', 'Puts a Gaussian kernel on each value. Its width may follow.'],
    [/\b(weights|points)\b/, 'at', 'The values that the weights or heights belong to.', ' [$1]'],
    [/^\s*param\b/, 'in', 'The range of a slider.', ' [${1:0.1}, ${2:5}]'],
    [/\bziggurat\s+$/, 'layers', 'How many layers, from 2 to 4,096.'],
    [/\bziggurat\b/, 'tail', 'Your own proposal for the tail, which starts at "edge".', ' from '],
    [
      /\busing (metropolis(?!.*\bfrom\b)|slice|hamiltonian)\b(?!.*\bstep\b)/,
      'step',
      'The size of a move. Left out, it is tuned.',
    ],
    [
      /\busing metropolis\b(?!.*\b(step|from)\b)/,
      'from',
      'A proposal that ignores the state: the independence sampler.',
    ],
    [/\busing hamiltonian\b(?!.*\bleaps\b)/, 'leaps', 'The leapfrog steps of one trajectory. Left out, it is tuned.'],
    [
      /\busing (metropolis|slice|gibbs|hamiltonian)\b(?!.*\bstart\b)/,
      'start',
      'The first state. Left out, the chains start far apart.',
    ],
    [/(?<!\bmetropolis .*)\bfrom\b/, 'bound', 'M in target ≤ M · proposal. Left out, the least is found.'],
  ] as [RegExp, string, string, string?][]
).map(([after, label, help, snippet]) => [after, keywords({ [label]: { help, snippet } })[0]]);

/** What may follow a word such as "skip" after a file. */
export function answerWordsAfter(statement: string): Word[] | undefined {
  const [word, choices] = Object.entries(ANSWER_WORDS).find(([each]) => statement.endsWith(` ${each} `)) ?? [];
  if (!word || !choices || !AFTER_FILE.test(statement.slice(0, -word.length - 1))) return undefined;
  return choices.map((label) => ({ label, kind: 'keyword', detail: `${word} ${label}` }));
}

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
}).concat(
  [
    [
      'integral',
      'integral(formula for t in [a, b]). Sums and products are written alike: sum(formula for j in 1..n).',
      '(${1:exp(-t^2)} for t in [${2:0}, ${3:x}])',
    ],
    ['pdf', "A family's density or pmf at a point, as in pdf(Normal(0, 1), x).", '(${1:Normal(0, 1)}, ${2:x})'],
    ['cdf', "A family's CDF at a point, as in cdf(Normal(0, 1), x).", '(${1:Normal(0, 1)}, ${2:x})'],
    ['quantile', "A family's quantile function, as in quantile(Normal(0, 1), p).", '(${1:Normal(0, 1)}, ${2:p})'],
  ].map(([label, detail, snippet]) => ({ label, kind: 'function', detail, insert: label + snippet })),
);

export const LIBRARY_WORDS = LIBRARY_FUNCTIONS.map((f): Word => ({
  label: f.name,
  kind: 'function',
  detail: `${f.library}'s ${librarySignature(f)}, for ${f.family.name}(${f.values.join(', ')})`,
}));

const SUGGESTED: Partial<Record<keyof typeof RULES, number>> = {
  probability: 0.5,
  chance: 0.5,
  exponent: 2.5,
  stability: 1.5,
};

export function familyWord(family: Family): Word {
  const args = family.parameters.map(({ name, rule, mustBeNamed, default: usual }, i) => {
    const value = usual ?? SUGGESTED[rule] ?? (family.constraint?.includes('<= population') ? 30 - 10 * i : 1 + i);
    return `${mustBeNamed ? `${name} = ` : ''}\${${i + 1}:${value}}`;
  });
  return {
    label: family.name,
    kind: 'family',
    detail: signatureOf(family),
    insert: `${family.name}(${args.join(', ')})`,
  };
}
