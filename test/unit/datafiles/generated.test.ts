// Generated tables are written in each format, and read back for a check and for a model.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { Refusal } from '../../../src/core/base/diagnostics';
import { readData } from '../../../src/core/datafiles/samples';
import { Ambiguity } from '../../../src/core/datafiles/samples/reading';
import { bytesOf, doubles, join, mat, matrix, npy, readSamples, xlsx, zip } from '../../support/dataFiles';
import { generated } from '../../support/models';

/** Values with a fixed number of decimals, of which a few may be missing. The last is there, or the column is shorter. */
const VALUES = fc
  .record({
    units: fc.noBias(fc.array(fc.integer({ min: -2e5, max: 1e6 }), { minLength: 31, maxLength: 70 })),
    divisor: fc.constantFrom(1, 100, 1e5),
    decimals: fc.integer({ min: 0, max: 4 }),
    gaps: fc.array(fc.nat(29), { maxLength: 3 }),
  })
  .map(({ units, divisor, decimals, gaps }) => ({
    decimals,
    values: units.map((unit, i) => (gaps.includes(i) ? NaN : Math.round(unit / divisor) / 10 ** decimals + 0)),
  }));

const LABELS = ['Ann', 'Zoë', 'de Vries, J.', 'a "b"', 'two\nlines', 'Max', 'x;y'];
/** The columns that may stand beside the values. */
const BESIDE = { id: (i) => i + 1, name: (i) => LABELS[i % LABELS.length], date: (i) => `2024-03-${10 + (i % 19)}` };

const TABLES = fc.record({
  column: VALUES,
  order: fc
    .shuffledSubarray(Object.keys(BESIDE))
    .chain((names) => fc.nat(names.length).map((at) => names.toSpliced(at, 0, 'x'))),
  title: fc.boolean(),
  total: fc.boolean(),
});

const withHeading = ({ order, title, total, column }, rows, write) => {
  const sum = column.values.reduce((a, b) => a + (b || 0), 0);
  const last = order.map((name) => (name === 'x' ? write(sum) : name === 'name' ? 'Total' : ''));
  return [...(title ? [['Lab results'], []] : []), order, ...rows, ...(total && order.includes('name') ? [last] : [])];
};
const rowsOf = ({ column, order }, write) =>
  column.values.map((value, i) => order.map((name) => (name === 'x' ? write(value) : BESIDE[name](i))));

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\uFEFF${text}`),
  utf16: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  latin1: (text) => Buffer.from(text, 'latin1'),
};

const TEXT_STYLES = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  locale: fc.constantFrom('en-US', 'de-DE'),
  useGrouping: fc.boolean(),
  isFixed: fc.boolean(),
  quotes: fc.boolean(),
  newline: fc.constantFrom('\n', '\r\n'),
  missing: fc.constantFrom('', 'NA', 'NaN', '#N/A'),
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
});

function asText(table, { delimiter, locale, useGrouping, isFixed, quotes, newline, missing, encoding }) {
  const { decimals } = table.column;
  const digits = { minimumFractionDigits: isFixed ? decimals : 0, maximumFractionDigits: decimals };
  const format = new Intl.NumberFormat(locale, { useGrouping, ...digits });
  const write = (value) => (Number.isNaN(value) ? missing : format.format(value));
  // As pandas does, a lone empty cell is put in quotes.
  const isQuoted = (cell) => quotes || (cell === '' && table.order.length === 1);
  const rows = withHeading(table, rowsOf(table, write), write);
  return ENCODINGS[encoding](Papa.unparse(rows, { delimiter, newline, quotes: isQuoted }) + newline);
}

const recordsOf = (table) =>
  rowsOf(table, (value) => value).map((row) => Object.fromEntries(row.map((cell, j) => [table.order[j], cell])));
const sheetCell = (value) => (Number.isNaN(value) ? ['t="inlineStr"', ''] : value);

const FORMATS = {
  records: (table) => Buffer.from(JSON.stringify(recordsOf(table), null, 1)),
  lines: (table) =>
    Buffer.from(
      recordsOf(table)
        .map((record) => `${JSON.stringify(record)}\n`)
        .join(''),
    ),
  split: (table) => Buffer.from(JSON.stringify({ columns: table.order, data: rowsOf(table, (value) => value) })),
  list: ({ column }) => Buffer.from(JSON.stringify({ seed: 1, x: column.values })),
  xlsx: (table) => xlsx({ S: withHeading(table, rowsOf(table, sheetCell), sheetCell) }),
  npz: ({ column: { values } }) => zip({ 'x.npy': npy(doubles(values), "'<f8'", `${values.length},`) }),
  mat: ({ column }) => mat(matrix('x', column.values)),
};

const PACKINGS = fc.constantFrom(
  (bytes) => bytes,
  (bytes) => gzipSync(bytes),
  (bytes) => join(gzipSync(bytes), Buffer.alloc(20)),
);

/** Gives each question its true answer, which must be among those offered. */
function answering(read, truths) {
  const options = {};
  for (;;) {
    try {
      const { values, notes } = read(options);
      // A file of nothing but numbers like 1.000 is the same in both languages. The choice is shown, and can be undone.
      const isUndone = truths.thousands === 'point' && notes.some((note) => note.startsWith('read the point in'));
      return [...(isUndone ? read({ ...options, thousands: 'point' }).values : values)].map((value) => value + 0);
    } catch (error) {
      const answer = error instanceof Ambiguity && error.answers.find(({ option, value }) => truths[option] === value);
      if (!answer || answer.option in options) throw error;
      options[answer.option] = answer.value;
    }
  }
}

function expectReadBack(bytes, values, truths = {}) {
  const all = { totals: 'skip', missing: 'skip', ...truths };
  expect(answering((options) => readSamples([bytes], 'x', options), all)).toEqual(values);
  expect(answering((options) => readData([bytes], 'x', options), all)).toEqual(values.filter(Number.isFinite));
}

test('a table is read back from text', () =>
  fc.assert(
    fc.property(TABLES, TEXT_STYLES, PACKINGS, (table, style, pack) => {
      const marks =
        style.locale === 'de-DE' ? { decimal: 'comma', thousands: 'point' } : { decimal: 'point', thousands: 'comma' };
      expectReadBack(pack(asText(table, style)), table.column.values, marks);
    }),
    generated(400),
  ));

test('a table is read back from JSON, a workbook and an archive', () =>
  fc.assert(
    fc.property(TABLES, fc.constantFrom(...Object.keys(FORMATS)), PACKINGS, (table, format, pack) =>
      expectReadBack(pack(FORMATS[format](table)), table.column.values),
    ),
    generated(200),
  ));

test('raw values are read back at any scale, in either width and byte order', () =>
  fc.assert(
    fc.property(
      VALUES,
      fc.constantFrom(1, 1e-12, 1e-9, 1e9, 1e12),
      fc.constantFrom(Float32Array, Float64Array),
      fc.boolean(),
      (column, scale, Type, isBig) => {
        const values = [...Type.from(column.values, (value) => value * scale)];
        // A single beside a zero has the very bytes of a double, so a handful among zeros cannot tell their width.
        fc.pre(values.filter(Boolean).length >= 15);
        const bytes = bytesOf(Type, values);
        if (isBig) bytes[Type === Float32Array ? 'swap32' : 'swap64']();
        try {
          expectReadBack(bytes, values);
        } catch (error) {
          // A file of very few sizes may not tell its byte order, or even that it is no text. It is then refused.
          if (new Set(values.filter(Boolean).map(Math.abs)).size > 10 || !(error instanceof Refusal)) throw error;
        }
      },
    ),
    generated(300),
  ));
