// Tables as people keep them, in which rows, names and commas can be taken for something else.
import { expect, test } from 'vitest';
import { readData } from '../../../src/core/datafiles/samples';
import { readSamples } from '../../support/dataFiles';

const XS = Array.from({ length: 40 }, (_, i) => Number((170 + 20 * Math.sin(i + 1)).toFixed(1)));
const AMOUNTS = XS.map((x, i) => Math.round(x * (i % 3 ? 10 : 1)));
const SUM = XS.reduce((a, b) => a + b);
const [TOTAL, MEAN] = [SUM.toFixed(1), (SUM / 40).toFixed(3)];
const NAMED = ['name,x', ...XS.map((x, i) => `p${i},${x}`)];
const read = (rows, options = {}) => readData([Buffer.from(`${rows.join('\n')}\n`)], 'x', options);
const grouped = (x) => x.toLocaleString('en-US');

test.each([
  [[`Mean,${MEAN}`, 'SD,14.3', 'Spread,40', 'Q1,155']],
  [[`Highest,${Math.max(...XS)}`, `Lowest,${Math.min(...XS)}`]],
  [[`Media,${MEAN}`]],
  [[`All,${SUM / 40}`]],
  [[`,${TOTAL}`, `,${MEAN}`]],
  [['N,40', `Total,${TOTAL}`]],
])('%j under a table is asked about, and can be left out', (closing) => {
  expect(() => read([...NAMED, ...closing])).toThrow(/looks like a total/);
  expect([...read([...NAMED, ...closing], { totals: 'skip' }).values]).toEqual(XS);
});

test('the values after the total or the mean of a group are values', () => {
  for (const label of ['Subtotal', 'Mean']) {
    const rows = NAMED.flatMap((row, i) => (i > 0 && i % 4 === 0 ? [row, `${label},1`] : [row]));
    expect([...read(rows, { totals: 'skip' }).values]).toEqual(XS);
  }
});

test('a sum above the values is asked about', () => {
  const rows = NAMED.toSpliced(1, 0, `World,${TOTAL}`);
  expect(() => read(rows)).toThrow(/line 2: .* is the sum of the values below/);
  expect(read(rows, { first: 'skip' })).toMatchObject({ column: 'x', values: new Float64Array(XS) });
});

test('no draw of a heavy tail is taken for a summary', () => {
  for (let seed = 1; seed <= 200; seed++) {
    const draws = Array.from({ length: 300 }, (_, i) => Math.tan(1000 * seed + i * i) ** 3);
    expect(readSamples([Buffer.from(draws.join('\n'))], 'x').values).toHaveLength(300);
  }
});

// prettier-ignore
test.each([
  ["R's row names, with text last", ['"x" "y" "kind"', ...XS.map((x, i) => `"r${i}" ${x} ${i % 7} "a"`)], {}, XS],
  ["pandas' print, with text last", ['    x  y kind', ...XS.map((x, i) => `${i} ${x} ${i % 7} a`)], {}, XS],
  ['names of two words last', ['x name', ...XS.map((x) => `${x} Ann Lee`)], {}, XS],
  ['a space in a name', ['Body height  Age', ...XS.map((x, i) => `${x}  ${i % 7}`)], { column: 'Body height' }, XS],
  ['years as names', ['name,2022,2023', ...AMOUNTS.map((x) => `p,${x},7`)], { column: '2022' }, AMOUNTS],
  ['doses as names', ['name,10,20', ...XS.map((x) => `p,${x},7.5`)], { column: '10' }, XS],
  ['a list with thousands', [AMOUNTS.map(grouped).join(', ')], { thousands: 'comma' }, AMOUNTS],
  ['a list in brackets with thousands', [`[${AMOUNTS.map(grouped).join(', ')}]`], { thousands: 'comma' }, AMOUNTS],
  ['a list with decimal commas', [XS.map((x) => String(x).replace('.', ',')).join(', ')], {}, XS],
  ['spaces between thousands', ['x', ...AMOUNTS.map((x) => grouped(x).replace(',', ' '))], {}, AMOUNTS],
  ['a currency after a space', ['x', ...XS.map((x) => `${x} €`)], {}, XS],
  ['colours', ['colour,x', ...XS.map((x) => `#ff00aa,${x}`)], {}, XS],
  ['semicolons in text', ['name,x', ...XS.map((x) => `a; b,${x}`)], {}, XS],
  ['dots in text', ['note,x', ...XS.map((x, i) => `${i === 3 ? 'so...' : 'ok'},${x}`)], {}, XS],
])('%s', (_, rows, options, values) => expect([...read(rows, options).values]).toEqual(values));

test.each([
  [['x', '170*', ...XS], /line 2: "170\*" is not a number/],
  [['x', '(450)', ...XS], /line 2: .* may be negative/],
  [['x', ...XS.map((x) => `${x} cm`)], /move the unit to the header/],
  [['x,y', '1.5,2', '2.5,3', '0.5,1', 'y,x', '2,1.5'], /line 5 is a second header/],
])('a fault is named: %#', (rows, message) => expect(() => read(rows, { missing: 'skip' })).toThrow(message));

test('a number that was taken for a header is told of', () =>
  expect(read([0, ...XS.map((x) => x + 0.01)]).notes).toContain(
    'took the row with "0" for the header, and not for data',
  ));
