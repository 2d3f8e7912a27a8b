import { expect, test } from 'vitest';
import { decodeText } from '../../../src/core/datafiles/decode';
import { toLatex, toMarkdown } from '../../../src/core/datafiles/sheet';

test('a file reads the same in every usual encoding', () => {
  const text = 'x ~ density 2·x²';
  const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
  const forms = [
    Buffer.from(text),
    Buffer.from(`\uFEFF${text}`),
    utf16,
    utf16.subarray(2),
    Buffer.from(utf16).swap16(),
    Buffer.from(text, 'latin1'),
  ];
  for (const bytes of forms) expect(decodeText(bytes)).toBe(text);
});

test('Windows-1252 is not taken for Latin-1', () => {
  expect(decodeText(Buffer.from('\x80 \x85 \x91\x92 \x96\x97 \x9F \xE9', 'latin1'))).toBe('€ … ‘’ –— Ÿ é');
});

test('text stays text in a copied table', () => {
  const sheet = { columns: ['a|b', 'σ'], rows: [['\\input{x_1} 5% <b>', '1.5e-7']] };
  expect(toMarkdown(sheet)).toBe('| a\\|b | σ |\n| :-- | --: |\n| \\\\input{x\\_1} 5% \\<b\\> | 1.5e-7 |\n');
  expect(toLatex(sheet).split('\n').slice(1, 4)).toEqual([
    '  a$|$b & $\\sigma$ \\\\',
    '  \\hline',
    '  \\textbackslash{}input\\{x\\_1\\} 5\\% $<$b$>$ & $1.5 \\times 10^{-7}$ \\\\',
  ]);
});
