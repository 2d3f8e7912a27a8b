import Papa from 'papaparse';

export interface Sheet {
  columns: string[];
  rows: (number | string)[][];
}

/** Text that a spreadsheet would run as a formula is escaped. Numbers keep every digit. */
export const toCsv = ({ columns, rows }: Sheet): string =>
  `${Papa.unparse([columns, ...rows], { newline: '\n', escapeFormulae: true })}\n`;
