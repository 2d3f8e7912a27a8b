// Writers of the binary formats that draws and data come in.
import { deflateSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { readDraws } from '../../src/core/datafiles/samples/draws';

/** The draws of one variable. */
export const readSamples = (chunks, subject, options?) => readDraws({ chunks: () => chunks }, { subject }, options);

export const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
export const bytesOf = (Type, values) => Buffer.from(Type.from(values).buffer);
export const doubles = (values) => bytesOf(Float64Array, values);
export const words = (...values) => bytesOf(Uint32Array, values);
export const zip = (files, level: 0 | 6 = 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, data]) => [name, join(data)])), { level });

export function npy(data, descr = "'<f8'", shape = '60,', fortran = 'False') {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran}, 'shape': (${shape}), }\n`;
  return join('\x93NUMPY\x01\0', bytesOf(Uint16Array, [header.length]), header, data);
}

export const element = (type, data) =>
  data.length > 0 && data.length <= 4
    ? join(words(type + (data.length << 16)), data, Buffer.alloc(4 - data.length))
    : join(words(type, data.length), data, Buffer.alloc(-data.length & 7));
export const array = (name, flags, shape, ...parts) =>
  element(14, join(element(6, words(flags, 0)), element(5, words(...shape)), element(1, name), ...parts));
export const matrix = (name, values, shape = [1, values.length]) => array(name, 6, shape, element(9, doubles(values)));
export const compressed = (variable) => join(words(15, deflateSync(variable).length), deflateSync(variable));
export const mat = (...variables) => join('MATLAB 5.0 MAT-file'.padEnd(124), '\0\x01IM', ...variables);

/** A cell is a number, an inline string, null for none, or its own attributes and content. */
function cell(value, place) {
  if (value === null) return '';
  const [attributes, content] = Array.isArray(value)
    ? value
    : typeof value === 'number'
      ? ['', `<v>${value}</v>`]
      : ['t="inlineStr"', `<is><t>${value}</t></is>`];
  return `<c r="${place}" ${attributes}>${content}</c>`;
}
const letters = (j) => (j < 26 ? '' : letters(Math.floor(j / 26) - 1)) + String.fromCharCode(65 + (j % 26));
const row = (cells, i) =>
  `<row r="${i + 1}">${cells.map((value, j) => cell(value, letters(j) + (i + 1))).join('')}</row>`;
const relationship = (id, type, target) => `<Relationship Id="${id}" Type="relationships/${type}" Target="${target}"/>`;

export function xlsx(sheets, rewrite = (xml) => xml) {
  const names = Object.keys(sheets);
  const parts = {
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="9" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => relationship(`r${i}`, 'worksheet', `/xl/${i}.xml`)).join('')}${relationship('s', 'sharedStrings', 'strings.xml')}${relationship('t', 'styles', 'styles.xml')}</Relationships>`,
    'xl/strings.xml':
      '<sst><si><t/></si><si><r><t>&#88;</t></r><r><t xml:space="preserve"> (mm)</t></r><rPh><t>ekkusu</t></rPh></si></sst>',
    'xl/styles.xml':
      '<styleSheet><numFmt numFmtId="164" formatCode="0.0 &quot;mm&quot;"/><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/${i}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join('\n')}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zip(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, rewrite(xml)])));
}
