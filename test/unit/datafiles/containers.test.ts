import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { Refusal } from '../../../src/core/base/diagnostics';
import { LIMITS } from '../../../src/core/base/limits';
import {
  array,
  bytesOf,
  compressed,
  doubles,
  element,
  join,
  mat,
  matrix,
  npy,
  words,
  xlsx,
  zip,
  readSamples,
} from '../../support/dataFiles';

const XS = Array.from({ length: 60 }, (_, i) => Number((3 * Math.sin(i + 1)).toFixed(5)));
const US = XS.map((x) => Math.abs(x) / 4);
const COUNTS = XS.map((x) => Math.round(x));
const FLAGS = XS.map((x) => Number(x > 0));

const read = (bytes, column?) => [...readSamples([join(bytes)], 'x', { column }).values];
const column = (values) => values.map((value) => [value]);
const TABLE = [['u', 'x'], ...XS.map((x, i) => [US[i], x])];
const TEXT = `${XS.join('\n')}\n`;

test.each(
  Object.entries({
    gzip: gzipSync(TEXT),
    'gzip in two members': join(gzipSync(TEXT.slice(0, 99)), gzipSync(TEXT.slice(99))),
    ...Object.fromEntries(
      [1, 2, 3, 4, 9, 512].map((n) => [`gzip padded by ${n}`, join(gzipSync(TEXT), Buffer.alloc(n))]),
    ),
    'gzip that ends in an empty member': join(gzipSync(TEXT), gzipSync('')),
    'the same, padded': join(gzipSync(TEXT), gzipSync(''), Buffer.alloc(100)),
    'padded gzip whose size ends in the byte 3': join(gzipSync(TEXT.padEnd(800)), Buffer.alloc(100)),
    'gzip of an archive': gzipSync(zip({ 'x.npy': npy(doubles(XS)) })),
    'a zip of one file': zip({ 'draws.txt': TEXT, '__MACOSX/._draws.txt': 'attributes' }),
    'npy, a row': npy(doubles(XS).swap64(), "'>f8'", '1, 60'),
    'npy, structured': npy(
      join(...XS.flatMap((x) => [Buffer.alloc(19, 1), doubles([x])])),
      "[('tag', '<U2'), ('v', '<f4', (2,)), ('', '|V3'), (('a title', 'x'), '<f8')]",
    ),
    'npz, by name': zip({ 'u.npy': npy(doubles(US)), 'x.npy': npy(doubles(XS)) }, 0),
    'npz, beside settings': zip({
      'x.npy': npy(doubles([4]), "'<f8'", ''),
      'o.npy': npy('?', "'|O'"),
      'arr_0.npy': npy(doubles(XS)),
    }),
    'mat, a column': mat(matrix('u', US), matrix('x', XS, [60, 1])),
    'mat, compressed beside other things': mat(
      ...[matrix('n', [60]), array('s', 4, [1, 2], element(16, 'hi')), array('c', 1, [0, 0]), matrix('draws', XS)].map(
        compressed,
      ),
    ),
    'mat, the insides of objects': mat(matrix('draws', XS), array('', 9, [1, 64], element(2, Buffer.alloc(64, 7)))),
    'mat, a struct': mat(
      array('run', 2, [1, 1], element(5, words(4)), element(1, 'u\0\0\0x\0\0\0'), matrix('', US), matrix('', XS)),
    ),
    "Octave's text": `# name: n\n# type: scalar\n60\n\n# name: x\n# type: matrix\n# rows: 1\n# columns: 60\n ${XS.join(' ')}\n`,
    'xlsx, titles and gaps': xlsx({
      S: [['Lab 3'], ['seed', 42], [], TABLE[0], ['s', 'mm'], TABLE[1], [], ...TABLE.slice(2)],
    }),
    'xlsx, a shared rich string': xlsx({ S: [['u', ['t="s"', '<v>1</v>']], ...TABLE.slice(1)] }),
    'xlsx, formulas': xlsx({ S: XS.map((x) => [['', `<f t="shared" si="0"/><v>${x}</v>`]]) }),
    'xlsx, dates beside': xlsx({
      S: XS.map((x, i) => [
        ['s="1"', `<v>${45000 + i}</v>`],
        ['s="2"', `<v>${x}</v>`],
      ]),
    }),
    'xlsx, a note beside': xlsx({ S: XS.map((x, i) => (i < 2 ? [null, x, 'mean', 0.1] : [null, x])) }),
    'xlsx, prefixes': xlsx({ S: TABLE }, (xml) => xml.replace(/<(\/?)/g, '<$1x:')),
    'xlsx, no references': xlsx({ S: TABLE }, (xml) => xml.replace(/ r="\w+"/g, '')),
    'xlsx, the sheet of that name': xlsx({ u: column(US), empty: [], X: column(XS) }),
    'xlsx, the column of that name': xlsx({ Notes: [['seed', 4]], Other: column(US), Data: TABLE }),
    'xlsx, labelled rows': xlsx({
      S: [
        ['u', ...US],
        ['x', ...XS],
      ],
    }),
  }),
)('%s', (_, bytes) => expect(read(bytes)).toEqual(XS));

test('half precision', () => {
  const bits = bytesOf(Uint16Array, [0x3c00, 0xc100, 0x0001, 0x7bff, 0xfc00, 0x7e00]);
  expect(read(npy(bits, "'<f2'", '6,'))).toEqual([1, -2.5, 2 ** -24, 65504, -Infinity, NaN]);
});

test("MATLAB's integers, logicals, and doubles that are stored as bytes", () => {
  const counts = [...Int8Array.from(COUNTS)];
  expect(read(mat(array('x', 10, [60, 1], element(3, bytesOf(Int16Array, counts)))))).toEqual(counts);
  expect(read(mat(array('x', 6, [60, 1], element(1, bytesOf(Int8Array, counts)))))).toEqual(counts);
  expect(read(mat(array('x', 0x209, [1, 60], element(2, bytesOf(Uint8Array, FLAGS)))))).toEqual(FLAGS);
});

const uncalculated = (xml) => xml.replace('</workbook>', '<calcPr calcId="124519" fullCalcOnLoad="1"/></workbook>');
const formulas = (values) => ({ S: column(['x', ...values.map((value) => ['', `<f>RAND()</f><v>${value}</v>`])]) });

test("the zeros that XlsxWriter saves for formulas are no values, but a spreadsheet's are", () => {
  const zeros = XS.map(() => 0);
  expect(() => read(xlsx(formulas(zeros), uncalculated))).toThrow(/no saved values/);
  expect(read(xlsx(formulas(zeros)))).toEqual(zeros);
  expect(read(xlsx(formulas(FLAGS), uncalculated))).toEqual(FLAGS);
});

test("in a sheet, pandas' empty text and a gap are NaN, and a blank row or a shorter column is nothing", () => {
  expect(read(xlsx({ S: column(['x', ['t="inlineStr"', ''], 1.5, null, ...XS]) }))).toEqual([NaN, 1.5, ...XS]);
  expect(read(xlsx({ S: [TABLE[0], [0.5, 2], [0.5, null], [], ...TABLE.slice(1)] }))).toEqual([2, NaN, ...XS]);
  expect(read(xlsx({ S: [...TABLE, [0.5], [0.25]] }))).toEqual(XS);
});

test("a sheet's TRUE and FALSE, and pandas' header above whole numbers", () => {
  expect(read(xlsx({ S: column(FLAGS.map((flag) => ['t="b"', `<v>${flag}</v>`])) }))).toEqual(FLAGS);
  expect(read(xlsx({ S: column([0, ...FLAGS]) }))).toEqual(FLAGS);
});

test('a million nested lists are read', () => {
  const values = read(gzipSync(`[${'[7],'.repeat(1e6)}[8]]`));
  expect([values.length, values[0], values.at(-1)]).toEqual([1e6 + 1, 7, 8]);
});

test('an error cell is NaN', () => {
  expect(read(xlsx({ S: column(['x', ['t="e"', '<f>1/0</f><v>#DIV/0!</v>'], ...XS]) }))).toEqual([NaN, ...XS]);
});

test.each([
  [zip({ 'a.npy': npy(doubles(US)), 'b.npy': npy(doubles(XS)) }), ['a', 'b', 'all'], 'b'],
  [npy(doubles([...US, ...XS]), "'<f8'", '60, 2', 'True'), ['1', '2', 'all'], '2'],
  [npy(doubles([...US, ...XS]), "'<f8'", '2, 60'), ['1', '2', 'all'], '2'],
  [mat(matrix('u', US), matrix('x', [...US, ...XS], [60, 2])), ['x.1', 'x.2', 'all'], 'x.2'],
  [mat(matrix('draws', XS), array('x', 0x806, [1, 1])), ['draws'], 'draws'],
  [mat(matrix('draws', XS), matrix('x', [2, 5])), ['draws'], 'draws'],
  [xlsx({ A: column(['x', ...US]), B: TABLE }), ['A.x', 'B.x', 'all'], 'B.x'],
  [xlsx({ A: column(['x', ...US]), B: TABLE }), ['A.x', 'B.x', 'all'], 'B'],
])('what is left open is asked: %#', (bytes, choices, answer) => {
  expect(() => read(bytes)).toThrow(
    expect.objectContaining({ answers: choices.map((value) => ({ option: 'column', value })) }),
  );
  expect(read(bytes, answer)).toEqual(XS);
});

test('a matrix is read whole by its name, or by "all" if it has that of the variable', () => {
  const bytes = mat(matrix('u', US), matrix('x', XS, [30, 2]));
  for (const answer of ['x', 'all']) expect(read(bytes, answer).sort()).toEqual(XS.toSorted());
});

test.each([
  [join('MATLAB 7.3 MAT-file'.padEnd(124), '\0\x02IM'), /version 7.3.*-v7/],
  [join(words(0, 1, 60, 0, 2), 'x\0', doubles(XS)), /version 4.*-v7/],
  [mat(matrix('n', [60]), array('c', 1, [1, 60])), /"c" holds a cell array/],
  [mat(matrix('x', XS, [1, 61])), /does not have the size/],
  [npy('?', "'|O'"), /pickled/],
  [npy(doubles(XS), "'<f8'", '50,'), /promises 400 bytes/],
  [xlsx({ S: column(['x', ...XS.map(() => ['', '<f>RAND()</f><v/>'])]) }), /no saved values/],
  [xlsx({ S: column([...XS, ['', '<f>AVERAGE(A1:A60)</f><v>0.1</v>']]) }), /row 61: "=AVERAGE/],
  [xlsx({ S: [...XS.map((x, i) => [i, x]), ['Total', 9]] }), /row 61: "Total 9"/],
  [xlsx({ S: TABLE }, (xml) => xml.replace(/<\/row><\/sheetData>.*/, '')), /XML ends/],
  [xlsx({ S: TABLE }, (xml) => xml.replace(/<\/sheetData>.*/, '')), /XML ends/],
  [zip({ 'a.txt': TEXT, 'b.txt': TEXT }), /holds 2 files/],
  [gzipSync('X\n\0\0\0\x03'), /\.rds/],
  [gzipSync(gzipSync(gzipSync(gzipSync(TEXT)))), /limit of 3 times/],
])('what cannot be read is refused with the cause: %#', (bytes, message) => expect(() => read(bytes)).toThrow(message));

const PACKED = Object.entries({
  gzip: gzipSync(TEXT),
  npz: zip({ 'x.npy': npy(doubles(XS)) }),
  'stored npz': zip({ 'x.npy': npy(doubles(XS)) }, 0),
  mat: mat(compressed(matrix('x', XS))),
  xlsx: xlsx({ S: TABLE }),
});

test.each([...PACKED, ['npy', npy(doubles(XS))], ['plain mat', mat(matrix('x', XS))]])(
  '%s is refused wherever it is cut',
  (_, bytes) => {
    for (let length = 20; length < bytes.length; length++)
      expect(() => read(bytes.subarray(0, length)), `at ${length}`).toThrow(/cut short|no values/);
  },
);

test.each(PACKED)('%s with a wrong byte is refused or read rightly', (_, bytes) => {
  for (let at = 0; at < bytes.length; at++) {
    const spoilt = join(bytes);
    spoilt[at] ^= 1 << (at % 8);
    try {
      expect(read(spoilt), `at ${at}`).toEqual(XS);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
});

test('the limit on the unpacked size holds for all the parts of a file together', () => {
  const { unpackedBytes } = LIMITS;
  onTestFinished(() => void Object.assign(LIMITS, { unpackedBytes }));
  Object.assign(LIMITS, { unpackedBytes: 1e6 });
  const zeros = new Array(1e5).fill(0);
  const half = npy(doubles(zeros), "'<f8'", '100000,');
  expect(read(zip({ 'x.npy': half }))).toHaveLength(1e5);
  for (const bytes of [
    gzipSync('0\n'.repeat(1e6)),
    zip({ 'u.npy': half, 'x.npy': half }),
    mat(compressed(matrix('u', zeros)), compressed(matrix('x', zeros))),
    xlsx({ S: TABLE }, (xml) => xml + ' '.repeat(3e5)),
  ])
    expect(() => read(bytes)).toThrow(/unpacks to more than the limit/);
});
