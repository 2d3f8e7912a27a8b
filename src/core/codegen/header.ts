// The comments that hold the user's text.
import type { Program } from '../sampling/program';
import type { SourceFile } from './sourceFile';

const [MOST_LINES, MOST_COLUMNS] = [40, 160];

/**
 * Text that can neither leave a line comment nor steer a tool from inside one. That rules out control characters and
 * odd line breaks, C's backslash and trigraphs, the tags that end a script in a page, and editors' mode lines.
 */
const inert = (line: string): string =>
  line
    .replace(/[\p{C}\p{Z}]/gu, ' ')
    .replaceAll('\\', '⧵')
    .replace(/\?(?=\?)|<(?=[/!])|[@#](?=\w)|\b(?:vim?|ex)(?=:)|-(?=\*-)/g, '$& ')
    .trimEnd();

function quoted(text: string): string[] {
  const lines = text.trim().split(/\r\n|[\r\n]/, MOST_LINES + 1);
  return lines.map((line, i) =>
    i === MOST_LINES
      ? '  | ...'
      : `  | ${inert(line.slice(0, MOST_COLUMNS))}${line.length > MOST_COLUMNS ? ' ...' : ''}`,
  );
}

/** A statement, for the comment above its code. */
export function quotedLine(text: string): string {
  const line = text.replace(/\s+/g, ' ');
  return inert(line.slice(0, MOST_COLUMNS)) + (line.length > MOST_COLUMNS ? ' ...' : '');
}

export function headerOf(program: Program, { notes, warnings }: SourceFile, version: string): string {
  const moved = program.params.filter(({ value, written }) => value !== written);
  return [
    `Written by Sampler Lab ${version}. You may use, change and share this file as you like.`,
    '',
    `It draws ${inert(program.subject)} of this model:`,
    ...quoted(program.model.text),
    ...moved.map(({ name, value }) => `Here ${inert(name)} = ${value}.`),
    ...[...notes].map(inert),
    ...[...warnings].map((warning) => `Warning: ${inert(warning)}.`),
  ].join('\n');
}
