// From text to a Model, a statement at a time.
import { Refusal, type Span } from '../base/diagnostics';
import { parseFunction, parseLoneFormula, seesFunction, seesLoneFormula, type BookStatement } from './bookParser';
import { corrected } from './corrections';
import { Cursor, spanOf } from './cursor';
import { UnnamedParameter } from './familyArguments';
import type { Model, Statement } from './model';
import { parseStatement, type Definitions } from './statementParser';

export const parseModel = (text: string): Model => parseStatements(new Cursor(text));

/** Told of each statement, with its refusal if it has one. `improve` adds a guess at what was meant. */
type Reporter = (statement: Span, improve: (refusal: Refusal) => Refusal, refusal?: Refusal) => void;

/** The most that an editor is shown. */
const MOST_ERRORS = 50;

/** Goes on past a statement that cannot be read, and takes its names as defined. Gives one error for each. */
export function parseLeniently(text: string): { model: Model; errors: Refusal[] } {
  const errors: Refusal[] = [];
  const add = (refusal: Refusal): void => {
    if (errors.push(refusal) > MOST_ERRORS) throw refusal;
  };
  const report: Reporter = ({ start, end }, improve, refusal) => {
    // A character that could not be read is the first cause of whatever else is wrong with its statement.
    const first = errors.findIndex(({ span }) => span && span.start >= start && span.start <= end);
    if (first >= 0) errors[first] = improve(errors[first]);
    else if (refusal) add(improve(refusal));
  };
  try {
    return { model: parseStatements(new Cursor(text, add), report), errors };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { model: { text, statements: [], warnings: [] }, errors: errors.length > 0 ? errors : [error] };
  }
}

/** A family's parameter that only needs its name is no reason to drop a guess. */
function canRead(text: string, defined: Definitions): boolean {
  const [cursor, scope] = [new Cursor(text), new Map(defined)];
  try {
    do (seesFunction(cursor) ? parseFunction : parseStatement)(cursor, scope);
    while (cursor.take(';'));
    return cursor.endsStatement();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error instanceof UnnamedParameter;
  }
}

function parseStatements(cursor: Cursor, report?: Reporter): Model {
  const defined: Definitions = new Map();
  const statements: Statement[] = [];
  // In LaTeX, a tilde after the sign "=" is only a space.
  const hasDraws = /^[^#\r\n]*(~(?![=,])|[∼˜∽⁓]|\\sim\b)/m.test(
    cursor.text.replace(/^([^=~\r\n]*=.*\\.*)$/gm, (line) => line.replaceAll('~', ' ')),
  );
  /** In a model with no "~", the last function or lone formula is the density. */
  let implied: BookStatement | undefined;
  for (;;) {
    while (cursor.peek().kind === 'break') cursor.next();
    const first = cursor.peek();
    if (first.kind === 'end') {
      try {
        if (implied && !hasDraws) statements.push(implied.draw());
      } catch (error) {
        if (!report || !(error instanceof Refusal)) throw error;
        report(error.span ?? first, (refusal) => refusal, error);
      }
      return { text: cursor.text, statements, warnings: cursor.warnings, fileColumns: cursor.fileColumns };
    }
    const named = cursor.peek(cursor.sees('param') ? 1 : 0);
    const count = defined.size;
    const improve = (refusal: Refusal): Refusal => {
      if (refusal instanceof UnnamedParameter || first.isLatex) return refusal;
      // A statement may have defined its names before its end proved to be wrong.
      const before: Definitions = new Map([...defined].slice(0, count));
      return corrected(refusal, cursor.text, first.start, before, (meant) => canRead(meant, before)) ?? refusal;
    };
    let refusal: Refusal | undefined;
    try {
      // A question needs the variable that the density is of.
      if (
        implied &&
        !hasDraws &&
        cursor.sees('estimate') &&
        !defined.has(first.text) &&
        cursor.peek(1).kind === 'name'
      ) {
        const draw = implied.draw();
        implied = undefined;
        statements.push(draw);
        for (const { name } of draw.targets) defined.set(name, 'variable');
      }
      const book = seesFunction(cursor)
        ? parseFunction(cursor, defined)
        : !hasDraws && seesLoneFormula(cursor, defined)
          ? parseLoneFormula(cursor, defined)
          : undefined;
      implied = book ?? implied;
      if (!book || book.helper) statements.push(book?.helper ?? parseStatement(cursor, defined));
      if (cursor.sees(')', ']', '}'))
        throw new Refusal(`this "${cursor.peek().text}" closes no bracket`, spanOf(cursor.peek()));
      if (!cursor.endsStatement()) throw cursor.unexpected('an operator or the end of the statement');
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!report) throw improve(error);
      refusal = error;
      cursor.skipStatement();
      if (!defined.has(named.text)) defined.set(named.text, named === first ? 'variable' : 'param');
    }
    report?.({ start: first.start, end: cursor.peek().start }, improve, refusal);
  }
}
