// Files with a column for each of several variables, and the files of Markov chain samplers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readDraws } from '../../../src/core/datafiles/samples/draws';
import { variablesOf } from '../../../src/core/reports/check/variables';
import { drawsFileAt } from '../../../src/node/drawsFile';
import { planOf } from '../../support/draws';
import { scratchFolder } from '../../support/folders';

const PAIR = 'x, y ~ MultivariateNormal([0, 0], [[1, 0], [0, 1]])';
const APART = 'x ~ Normal(0, 1); y ~ Normal(x, 1)';
const XS = Array.from({ length: 40 }, (_, i) => Math.sin(i + 1));
const YS = XS.map(Math.exp);
const lines = (row) => XS.map((x, i) => row(x, YS[i], i)).join('\n');

function read(model, file, options?) {
  const source = typeof file === 'string' ? { chunks: () => [Buffer.from(file)] } : file;
  const { columns, values, ...rest } = readDraws(source, variablesOf(planOf(model).program), options);
  return {
    ...rest,
    found: columns ? Object.fromEntries(columns.map((each) => [each.name, [...each.values]])) : [...values],
  };
}

test.each([
  [APART, `id,Y (mm),other,x\n${lines((x, y, i) => [i, y, 2 * y, x])}`, {}],
  [APART, JSON.stringify({ y: YS, x: XS }), {}],
  [APART, lines((x, y) => JSON.stringify({ x, y })), {}],
  [PAIR, lines((x, y) => `${x} ${y}`), {}],
  [PAIR, JSON.stringify({ 'part 1': XS, 'part 2': YS }), {}],
  [APART, `b,a\n${lines((x, y) => [y, x])}`, { variables: 'y, x' }],
])('each variable gets its column: %#', (model, text, options) =>
  expect(read(model, text, options).found).toEqual({ x: XS, y: YS }),
);

test.each(['v[0],v[1]', 'v[1],v[2]', 'v.1,v.2'])("a vector's components are found under %s", (header) =>
  expect(read('v[2] ~ Normal(0, 1)', `${header}\n${lines((x, y) => [x, y])}`).found).toEqual({
    'v[0]': XS,
    'v[1]': YS,
  }),
);

test('a column that is asked for is read alone, and the other ways are kept as choices', () => {
  const { found, choices, chosen } = read(APART, `x,y\n${lines((x, y) => [x, y])}`, { column: 'x' });
  expect([found, chosen.value, choices.map(({ value }) => value)]).toEqual([XS, 'x', ['x,y', 'x', 'y', 'all']]);
});

test('columns with no names are asked about, unless one statement draws as many variables', () =>
  expect(() =>
    read(
      APART,
      lines((x, y) => [x, y]),
    ),
  ).toThrow(expect.objectContaining({ answers: expect.arrayContaining([{ option: 'variables', value: 'x,y' }]) })));

test('a row with a missing value is left out of every column', () => {
  const text = `x,y\n${lines((x, y, i) => [i === 3 ? 'NA' : x, i === 7 || i === 8 ? '' : y])}`;
  const kept = (values) => values.filter((_, i) => ![3, 7, 8].includes(i));
  expect(read(APART, text, { missing: 'skip' }).found).toEqual({ x: kept(XS), y: kept(YS) });
});

test('lists of different lengths are no rows', () => {
  const { found, notes } = read(APART, JSON.stringify({ x: [...XS, 1.5], y: YS }));
  expect([found, notes[0]]).toEqual([YS, expect.stringMatching('differ in length')]);
});

test.each([
  ['x,z', /"z" is no variable/],
  ['x,x', /"x" is named twice/],
  ['x,y', /there are 3 columns of numbers for x and y/],
])('the variables %s are refused', (variables, cause) =>
  expect(() =>
    read(
      APART,
      lines((x, y) => [x, y, x * y]),
      { variables },
    ),
  ).toThrow(cause),
);

const stan = (settings, warmUp, last = '') =>
  [
    '# stan_version_major = 2',
    '# method = sample (Default)',
    ...settings,
    'lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,theta',
    ...Array(warmUp).fill('-50.5,0.1,1,1,1,0,50.5,99.5'),
    '# Adaptation terminated',
    '# Step size = 0.932037',
    '# Diagonal elements of inverse mass matrix:',
    '# 0.591014',
    lines((x, y) => `${-y},0.9,0.932037,2,3,0,${y},${x}`) + last,
    '# ',
    '#  Elapsed Time: 0.007 seconds (Warm-up)',
    '',
  ].join('\n');

test.each([
  [['#     num_warmup = 1000 (Default)', '#     save_warmup = 0 (Default)', '#     thin = 1 (Default)'], 0],
  [['#     num_warmup = 1000 (Default)', '#     save_warmup = true', '#     thin = 1 (Default)'], 1000],
  [['# warmup=100', '# save_warmup=1', '# thin=3'], 34],
])("Stan's CSV is read as a chain, without its warm-up and its diagnostics: %j", (settings, warmUp) => {
  for (const text of [stan(settings, warmUp), stan(settings, warmUp).replaceAll('\n', '\r\n')])
    expect(read('x ~ Normal(0, 1)', text)).toMatchObject({ found: XS, isChain: true });
});

test("a fault in Stan's CSV is told by its own line", () =>
  expect(() => read('x ~ Normal(0, 1)', stan([], 0, '\n-1,0.9,0.9,2,3,0,1,oops'))).toThrow('line 48: "oops"'));

test.each([
  ['CODAchain1.txt', 'CODAindex.txt'],
  ['coda2.txt', 'codaIndex.txt'],
  ['line1.out', 'line.ind'],
])('%s is read by parameter with %s, given either', (chain, index) => {
  const folder = scratchFolder();
  writeFileSync(
    join(folder, chain),
    `${lines((_, y, i) => `${1001 + i}  ${y}`)}\n${lines((x, _, i) => `${1001 + i}  ${x}`)}\n`,
  );
  writeFileSync(join(folder, index), 'y 1 40\r\nx\t41\t80\r\n');
  for (const name of [chain, index])
    expect(read(APART, drawsFileAt(join(folder, name)))).toMatchObject({ found: { x: XS, y: YS }, isChain: true });
  writeFileSync(join(folder, 'other'), 'x 41 81');
  expect(() => read(APART, drawsFileAt(join(folder, chain), true, join(folder, 'other')))).toThrow(
    /line 1 .* past the 80 lines/,
  );
});
