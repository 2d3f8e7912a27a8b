import { expect, test } from 'vitest';
import { WRITERS } from '../../../src/core/datafiles/sampleFormats';
import { readSamples } from '../../support/dataFiles';

const XS = Array.from({ length: 1203 }, (_, i) => Number((3 * Math.sin(i + 1)).toFixed(5)));
const lines = (rows) => `${rows.join('\n')}\n`;
const wrapped = (width) =>
  Array.from({ length: Math.ceil(XS.length / width) }, (_, i) => XS.slice(i * width, (i + 1) * width));
const comma = (x) => String(x).replace('.', ',');
const bytesOf = (array) => new Uint8Array(array.buffer);

/** In small chunks, so that lines and characters are cut in two. */
function read(content, options) {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const chunks = Array.from({ length: Math.ceil(bytes.length / 4099) }, (_, i) =>
    bytes.subarray(4099 * i, 4099 * (i + 1)),
  );
  return readSamples(chunks, 'x', options);
}

test.each(
  Object.entries({
    'old Mac lines': XS.join('\r'),
    'UTF-16, big-endian': Buffer.from(`\uFEFFx\r\n${XS.join('\r\n')}`, 'utf16le').swap16(),
    'Latin-1 with a title': Buffer.from(lines(['Größe', ...XS]), 'latin1'),
    "R's write()": lines(wrapped(5).map((row) => row.join(' '))),
    "R's dput": `c(${wrapped(6).join(',\n')})`,
    "R's write.table": lines(['"x"', ...XS.map((x, i) => `"${i + 1}" ${x}`)]),
    "NumPy's repr": `array([${wrapped(4)
      .map((row) => row.join(', '))
      .join(',\n       ')}], dtype=float32)`,
    'a list of NumPy scalars': `[${XS.map((x) => `np.float64(${x})`).join(', ')}]`,
    'pandas without its index': lines([0, ...XS]),
    'a pandas series': lines([...XS.map((x, i) => `${i}    ${x}`), 'dtype: float64']),
    "MATLAB's display": lines([
      'x =',
      '',
      ...wrapped(6).flatMap((row, i) => [`  Columns ${6 * i + 1} through ${6 * i + 6}`, '', row.join('   '), '']),
    ]),
    "Octave's save": lines(['# Created by Octave', '# name: x', '# rows: 1', ` ${XS.join(' ')}`]),
    "Julia's display": lines(['1203-element Vector{Float64}:', ...XS.map((x) => ` ${x}`)]),
    'the count first': lines([XS.length, ...XS]),
    'labelled lines': lines(XS.map((x) => `x = ${x}`)),
    'tabs and decimal commas': lines(['n\tX', ...XS.map((x, i) => `${i + 1}\t${comma(x)}`)]),
    'quoted decimal commas': lines(['id,value', ...XS.map((x, i) => `${i},"${comma(x)}"`)]),
    'a text column': lines(['group,draw', ...XS.map((x) => `a,${x}`)]),
    'JSON records': JSON.stringify(XS.map((x) => ({ u: 0.5, x }))),
    'JSON with a seed': JSON.stringify({ seed: 4, draws: XS }),
    'JSON lines': lines(XS.map((x) => JSON.stringify({ x }))),
    'a header as a comment': lines(['# seed 4', '# u,x', ...XS.map((x) => `0.5,${x}`)]),
    'a commented header with another separator': lines(['% x, u', ...XS.map((x) => `${x} 0.5`)]),
    'a commented header with units': lines(['# u [s] x [mm]', '# seed 4', ...XS.map((x) => `0.5 ${x}`)]),
    'a row of units': lines(['Run 7,', 'u,x', 's,furlongs', ...XS.map((x) => `0.5,${x}`)]),
    'a unit in the name': lines(['u (s),X (mm)', ...XS.map((x) => `0.5,${x}`)]),
    'settings above the header': lines(['seed,42', 'label,x', ...XS.map((x) => `a,${x}`)]),
    'columns of different lengths': lines(['u,x', ...XS.map((x, i) => `${i < 5 ? 0.5 : ''},${x}`)]),
    'a line break in the header': lines(['"long\nname",u,x', ...XS.map((x) => `a,0.5,${x}`)]),
    'line breaks in every row': lines(['note;x', ...XS.map((x) => `"a ""b""\r\n\r\n# 1;2\n";${x}`)]),
    'stray quotes': lines(['"Run 7', 'x,note', ...XS.map((x, i) => `${x},${i % 2 ? '5" disk' : 'a "b'}`)]),
    'Windows-1252 dashes': Buffer.from(lines(XS).replaceAll('-', '\x96'), 'latin1'),
    'a first dash after many chunks': Buffer.from(lines(XS).replace(/-(?=[^-]*$)/, '\x96'), 'latin1'),
    'full-width digits': lines(XS).replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit))),
    'JSON in a code block': `\`\`\`json\n// draws\n{"draws": [${XS},]}\n\`\`\`\n`,
    'JSON with lists inside objects': JSON.stringify({ run: { seed: 4, range: [-3, 3], out: { draws: XS } } }),
    'JSON with a longer list beside': JSON.stringify({ trials: [...XS, ...XS], x: XS }),
    'Japanese in UTF-16': Buffer.from(
      `\uFEFF${lines(['地域\tx', ...XS.map((x) => `東京都千代田区\t${x}`)])}`,
      'utf16le',
    ),
    'the same with no mark': Buffer.from(lines(['地域\tx', ...XS.map((x) => `東京都千代田区霞が関\t${x}`)]), 'utf16le'),
    'Shift-JIS with a bar in a letter': Buffer.from(lines(['\x83|,x', ...XS.map((x) => `\x83|\x81[,${x}`)]), 'latin1'),
    'a shorter column': lines(['u,x', ...XS.map((x) => `0.5,${x}`), '0.5,', '0.5,']),
    'blank rows': lines(['u,x', ...XS.map((x, i) => `0.5,${x}${i % 100 ? '' : '\n,\n'}`)]),
    'flags beside the draws': lines(['draw,accepted', ...XS.map((x) => `${x},${x > 0}`)]),
    'a separator at the end of each line': lines(XS.map((x) => `${x},`)),
    'a year for a header': lines([2024, ...XS]),
    'a method that is called sum': lines(['method,x', ...XS.map((x) => `sum,${x}`)]),
    'raw doubles': bytesOf(Float64Array.from(XS)),
    'our own npy': Buffer.concat([WRITERS.npy.header(['x'], XS.length), bytesOf(Float64Array.from(XS))]),
  }),
)('%s', (_, content) => expect([...read(content).values]).toEqual(XS));

const byIndex = (item) => Object.fromEntries(XS.map((x, i) => [INDEX[i], item(x)]));
const INDEX = XS.map((_, i) => 100 + 5 * i);
const schemaOf = (...names) => ({ fields: ['index', ...names].map((name) => ({ name })), primaryKey: ['index'] });

test.each(
  Object.entries({
    'split, a frame': { columns: ['u', 'x'], index: INDEX, data: XS.map((x) => [0.5, x]) },
    'split, a frame with no names': { columns: [0], index: INDEX, data: XS.map((x) => [x]) },
    'split, a series': { name: null, index: INDEX, data: XS },
    'index, a frame': byIndex((x) => ({ u: 0.5, x })),
    'index, a series': byIndex((x) => x),
    columns: { u: byIndex(() => 0.5), x: byIndex((x) => x) },
    values: XS.map((x) => [x]),
    'table, a frame': { schema: schemaOf('u', 'x'), data: XS.map((x, i) => ({ index: INDEX[i], u: 0.5, x })) },
    'table, a series': { schema: schemaOf('values'), data: XS.map((values, i) => ({ index: INDEX[i], values })) },
  }),
)("pandas' orient %s", (_, data) => expect([...read(JSON.stringify(data)).values]).toEqual(XS));

test.each([
  ['[null, 1.5, null]', [NaN, 1.5, NaN]],
  ['[None, nan, -inf, 2]', [NaN, NaN, -Infinity, 2]],
  ['[np.int64(6), np.uint8(2), np.float32(nan)]', [6, 2, NaN]],
  ['x = np.array([6, 2, 5], dtype=np.int32)', [6, 2, 5]],
  ['Int32Array(3) [ 6, 2, 5 ]', [6, 2, 5]],
  ['# u,x\n3,6\n3,2\n4,5', [6, 2, 5]],
  ['x\n""\n1.5\n\n""\n2.5\n', [NaN, 1.5, NaN, 2.5]],
  [',x\n0,\n1,1.5\n2,2.5\n3,\n', [NaN, 1.5, 2.5, NaN]],
  [',x\n0,0.5\n1,1.5\n2,2.5\n3,\n', [0.5, 1.5, 2.5, NaN]],
  ['name,x\nAl,\nBo,1.5\nCy,\nDi,2.5\nEd,3.5', [NaN, 1.5, NaN, 2.5, 3.5]],
  ['[{"u": 1, "x": 1.5}, {"u": 2}, {"u": 1, "x": 2.5}]', [1.5, NaN, 2.5]],
  [`x\n0\n${'0.5\n'.repeat(10)}`, [0, ...new Array(10).fill(0.5)]],
  ['""\n1.5\n2.5', [NaN, 1.5, 2.5]],
  ['TRUE\nFalse\ntrue', [1, 0, 1]],
  ['{"x": [true, false, true]}', [1, 0, 1]],
  ['c(4L, -2L, NA_integer_)', [4, -2, NaN]],
  [',0\n0,4\n1,2\n2,7', [4, 2, 7]],
  ['x\n#REF!\n1.5\n#NAME?', [NaN, 1.5, NaN]],
])('%j', (text, values) => expect([...read(text).values]).toEqual(values));

test('a quoted line break may fall on any border between chunks', () => {
  const text = lines(['note,x', ...XS.map((x, i) => `${i === 1000 ? '"a,\r\n""7"",8\nb"' : 'ok'},${x}`)]);
  const bytes = Buffer.from(text);
  for (let cut = text.indexOf('"'); cut <= text.lastIndexOf('"') + 1; cut++)
    expect([...readSamples([bytes.subarray(0, cut), bytes.subarray(cut)], 'x').values]).toEqual(XS);
});

test('raw singles are not taken for doubles', () => {
  expect([...read(bytesOf(Float32Array.from(XS.slice(1)))).values]).toEqual(XS.slice(1).map(Math.fround));
});

test.each([1e-20, 1e-9, 1, 1e9, 1e20])('raw singles near %d, in either byte order', (scale) => {
  const singles = Float32Array.from(XS.slice(1), (x) => x * scale);
  expect([...read(bytesOf(singles)).values]).toEqual([...singles]);
  expect([...read(Buffer.from(singles.slice().buffer).swap32()).values]).toEqual([...singles]);
});

test("above whole numbers, a 0 is pandas' header if it does not come again or a round number follows", () => {
  const counts = XS.map((x) => Math.abs(Math.round(x)));
  const rolls = counts.map((count) => count + 1);
  expect([...read(lines([0, ...rolls])).values]).toEqual(rolls);
  expect([...read(lines([0, ...counts.slice(0, 1000)])).values]).toEqual(counts.slice(0, 1000));
  expect([...read(lines([0, ...rolls]), { first: 'keep' }).values]).toEqual([0, ...rolls]);
  expect([...read(lines([0, ...counts]), { first: 'skip' }).values]).toEqual(counts);
  const { values, notes } = read(lines([0, ...counts]));
  expect([values.length, notes]).toEqual([1204, [`took "0" (line 1) for data, and not for pandas' header`]]);
});

test('a line longer than the buffer is read in parts', () => {
  const bytes = Buffer.from(new Array(700).fill(XS).join());
  const chunks = Array.from({ length: Math.ceil(bytes.length / 1e6) }, (_, i) =>
    bytes.subarray(1e6 * i, 1e6 * (i + 1)),
  );
  const { values } = readSamples(chunks, 'x');
  expect([values.length, values.every((x, i) => x === XS[i % XS.length])]).toEqual([700 * XS.length, true]);
});

test('what was read and skipped is told', () => {
  expect(read(lines(['Run 7;', ';X', ...XS.map((x, i) => `${i};${comma(x)}`)])).notes).toEqual([
    'read column "X"',
    'skipped 1 line at the top: "Run 7;"',
    'skipped column "1" (an index)',
    'read commas as decimal marks',
  ]);
});

test.each([
  [lines(XS.map(comma)), { decimal: 'comma' }, /decimal mark/],
  [lines(['a,b', ...XS.map((x) => `0.5,${x}`)]), { column: 'b' }, /"a" and "b"/],
  [lines(['a,b', 's,mm', ...XS.map((x) => `0.5,${x}`)]), { column: 'b' }, /"a" and "b"/],
  [lines(['# name: x', ...XS.map((x) => `${x} 0.5`)]), { column: '1' }, /which column/],
  [lines(['x,b', ...XS.map((x) => `a,${x}`)]), { column: 'b' }, /"x" holds no numbers/],
  [lines(wrapped(3).map((row) => row.join(' '))), { column: 'all' }, /which column/],
])('an ambiguous file is asked about: %#', (content, answer, question) => {
  expect(() => read(content)).toThrow(question);
  expect([...read(content, answer).values]).toEqual(XS);
});

test.each([
  [lines([...XS, 'Killed']), /line 1,204: "Killed" is not a number/],
  [lines([...XS.slice(0, 900), '1 2', ...XS]), /line 901/],
  [lines([' 0.5', ' 0.25', ' ⋮', ' 0.75']), /shortened/],
  [lines(['id,x', ...XS.map((x, i) => `${i},${x}`), 'Total,12.5']), /line 1,205: "Total,12.5"/],
  [lines(['id,x', '0,about 1', ...XS.map((x, i) => `${i + 1},${x}`)]), /line 2: "about 1"/],
  [lines(['id,x', ...XS.map((_, i) => `${i},`)]), /is an index/],
  [lines(['x', 'about 1.5', ...XS]), /line 2: "about 1.5"/],
  [lines(['(1.5)', ...XS]), /line 1: "\(1.5\)"/],
  [lines(['note,x', '"a\nb",1', ...XS.map((x) => `a,${x}`), 'a,b']), /line 1,207: "b"/],
  [JSON.stringify({ x: XS }).slice(0, -9), /JSON is damaged or cut short/],
  [JSON.stringify(wrapped(3)).slice(0, -1), /JSON is damaged or cut short/],
  [lines([...XS, 'True']), /line 1,204: "True" is not written like/],
  [lines(['x', '1.5', '(2.5)']), /line 3: "\(2.5\)" may be negative/],
  [lines(['name,x', ...XS.map((x) => `a,${comma(x)}`)]), /more cells than the header/],
  [`{"x": ${'['.repeat(1e6)}`, /JSON is damaged/],
  ['PK\x03\x04', /zip archive/],
  ['', /empty/],
])('a broken file is refused: %#', (content, message) => expect(() => read(content)).toThrow(message));
