// From text to a Model, a statement at a time.
import { Refusal, type Span } from '../base/diagnostics';
import { Cursor, spanOf } from './cursor';
import type { Model, Statement } from './model';
import { parseStatement, type Definitions } from './statementParser';

export const parseModel = (text: string): Model => parseStatements(new Cursor(text));

/** The most that an editor is shown. */
const MOST_ERRORS = 50;

/** Goes on past a statement that cannot be read, and takes its names as defined. Gives one error for each. */
export function parseLeniently(text: string): { model: Model; errors: Refusal[] } {
  const errors: Refusal[] = [];
  const report = (refusal: Refusal, { start, end }: Span = refusal.span as Span): void => {
    if (!errors.some(({ span }) => span && span.start >= start && span.start <= end)) errors.push(refusal);
    if (errors.length > MOST_ERRORS) throw refusal;
  };
  try {
    return { model: parseStatements(new Cursor(text, report), report), errors };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { model: { text, statements: [] }, errors: errors.length > 0 ? errors : [error] };
  }
}

function parseStatements(cursor: Cursor, report?: (refusal: Refusal, statement: Span) => void): Model {
  const defined: Definitions = new Map();
  const statements: Statement[] = [];
  for (;;) {
    while (cursor.peek().kind === 'break') cursor.next();
    const first = cursor.peek();
    if (first.kind === 'end') return { text: cursor.text, statements };
    const named = cursor.peek(cursor.sees('param') ? 1 : 0);
    try {
      statements.push(parseStatement(cursor, defined));
      if (cursor.sees(')', ']', '}'))
        throw new Refusal(`this "${cursor.peek().text}" closes no bracket`, spanOf(cursor.peek()));
      if (!cursor.endsStatement()) throw cursor.unexpected('an operator or the end of the statement');
    } catch (error) {
      if (!report || !(error instanceof Refusal)) throw error;
      cursor.skipStatement();
      report(error, { start: first.start, end: cursor.peek().start });
      if (!defined.has(named.text)) defined.set(named.text, named === first ? 'variable' : 'param');
    }
  }
}
