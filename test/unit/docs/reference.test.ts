// The reference page is written from the records. After a change to them, run: npx vitest run reference --update
import { readFileSync } from 'node:fs';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { FAMILIES } from '../../../src/core/families';
import { FUNCTION_NAMES, recordOf } from '../../../src/core/functions';
import { LIBRARY_FUNCTIONS, librarySignature } from '../../../src/core/language/libraries';
import { parseModel } from '../../../src/core/language/parse';

const code = (text) => `\`${text}\``;
const table = (head, rows) =>
  [head, head.map(() => '-'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

function parameter({ name, default: usual, mustBeNamed, alternatives = {} }) {
  const others = Object.keys(alternatives).map((other) => `, or ${other}`);
  return `${name}${mustBeNamed ? '†' : ''}${usual === undefined ? '' : ` = ${usual}`}${others.join('')}`;
}

const families = (isDiscrete) =>
  table(
    ['family', 'parameters', isDiscrete ? 'pmf' : 'density', 'support', 'note'],
    FAMILIES.filter(({ discrete = false }) => discrete === isDiscrete).map((family) => [
      code(family.name),
      family.parameters.map(parameter).join('; '),
      code(family.textbook ?? family.formula),
      family.support.map(code).join(' to '),
      [family.constraint && `It needs ${code(family.constraint)}.`, family.note].filter(Boolean).join(' '),
    ]),
  );

const library = (name) =>
  table(
    [name, 'is the density or pmf of'],
    LIBRARY_FUNCTIONS.filter((f) => f.library === name && f.gives === 'pdf' && !f.isLogarithm).map((f) => [
      code(librarySignature(f)),
      code(`${f.family.name}(${f.values.join(', ')})`),
    ]),
  );

const functions = table(
  ['function', 'also spelt', 'meaning'],
  FUNCTION_NAMES.map((name) => {
    const { parameters, synonyms = [], help = '' } = recordOf(name);
    return [code(`${name}(${parameters.join(', ')})`), synonyms.map(code).join(' '), help];
  }),
);

const PAGE = `# Reference

<!-- Written by test/unit/docs/reference.test.ts. -->

A parameter with a value here may be left out. One marked † must be named, since libraries disagree on what stands in its
place. [The rules](rules.md#many-draws) give the families that draw several variables together.

## Continuous families

${families(false)}

## Discrete families

${families(true)}

\`Categorical([0.2, 0.3, 0.5])\` is a table of probabilities for the values 0, 1, 2, …

## Functions

${functions}

## Functions of other libraries

Each has a CDF and a quantile function too: \`pnorm\` and \`qnorm\` in R, \`normcdf\` and \`norminv\` in MATLAB, and \`norm.cdf\` and \`norm.ppf\` in SciPy.
SciPy's \`logpdf\`, \`logpmf\`, \`logcdf\` and \`sf\`
are read as well, with or without \`stats.\` before them. Its \`loc\` shifts the law that is shown here, and its \`scale\` stretches it.

${['R', 'MATLAB', 'SciPy'].map(library).join('\n\n')}
`;

test('the reference page is that of the records', async () => {
  await expect(await format(PAGE, { parser: 'markdown' })).toMatchFileSnapshot('../../../docs/reference.md');
});

test('every model on the page of the language can be read', () => {
  const page = readFileSync('docs/language.md', 'utf8');
  const blocks = [...page.matchAll(/```\r?\n([^`]*)```/g)].map(([, text]) => text);
  const rows = [...page.matchAll(/^\|[^|`]+\| `([^`]+)`/gm)].map(([, text]) => text);
  expect([blocks.length, rows.length]).toEqual([5, 18]);
  for (const text of [...blocks, ...rows]) expect(() => parseModel(text), text).not.toThrow();
});
