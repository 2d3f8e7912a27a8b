import Papa from 'papaparse';
import { escapeMarkdown } from '../base/markup';

export interface Sheet {
  columns: string[];
  rows: (number | string)[][];
}

/** Text that a spreadsheet would run as a formula is escaped. Numbers keep every digit. */
export const toCsv = ({ columns, rows }: Sheet): string =>
  `${Papa.unparse([columns, ...rows], { newline: '\n', escapeFormulae: true })}\n`;

export function toMarkdown({ columns, rows }: Sheet): string {
  const [head, ...body] = [columns, ...rows].map((row) => row.map((cell) => escapeMarkdown(String(cell))));
  return [head, columns.map((_, i) => (i ? '--:' : ':--')), ...body].map((row) => `| ${row.join(' | ')} |\n`).join('');
}

const GREEK = [...'αβγδεζηθικλμνξπρστυφχψω'];
const GREEK_NAMES =
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega';

/** What plain LaTeX, with no packages, would refuse or misread. */
const LATEX: Record<string, string> = {
  ...Object.fromEntries([...'#$%&_{}'].map((mark) => [mark, `\\${mark}`])),
  ...Object.fromEntries(GREEK_NAMES.split(' ').map((name, i) => [GREEK[i], `$\\${name}$`])),
  '\\': '\\textbackslash{}', '^': '\\^{}', '~': '$\\sim$', '<': '$<$', '>': '$>$', '|': '$|$', '[': '{[}', '*': '{*}',
  '±': '$\\pm$', '×': '$\\times$', '÷': '$\\div$', '−': '$-$', '–': '--', '·': '$\\cdot$', '²': '$^2$', '∞': '$\\infty$',
  '√': '$\\surd$', '∝': '$\\propto$', '→': '$\\to$', '✓': '', '✗': '',
}; // prettier-ignore

function latexCell(cell: number | string): string {
  const number = /^(-?[\d.]+)(?:e\+?(-?\d+))?$/.exec(String(cell));
  if (number) return number[2] ? `$${number[1]} \\times 10^{${number[2]}}$` : `$${number[1]}$`;
  return String(cell).replace(/./gsu, (character) => LATEX[character] ?? character);
}

export function toLatex({ columns, rows }: Sheet): string {
  const [head, ...body] = [columns, ...rows].map((row) => `  ${row.map(latexCell).join(' & ')} \\\\`);
  const lines = [`\\begin{tabular}{l${'r'.repeat(columns.length - 1)}}`, head, '  \\hline', ...body, '\\end{tabular}'];
  return `${lines.join('\n')}\n`;
}
