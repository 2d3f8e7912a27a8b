import { changeTo, Refusal, type Diagnostic, type Span } from '../base/diagnostics';
import { LIMITS } from '../base/limits';
import type { FileColumn } from './dataFiles';
import { tokensOf, type Token } from './tokens';

/** More would not be read. */
const MOST_WARNINGS = 50;

/** A reader's place among the tokens of a text. It holds only those nearby, so a refusal never waits for the rest. */
export class Cursor {
  /** Where one of two plausible readings was taken. */
  readonly warnings: Diagnostic[] = [];
  /** The columns of files that the text has named so far. */
  readonly fileColumns: FileColumn[] = [];
  /** Words that end a formula in the clause that is being read, though elsewhere they may be names. */
  private stops: string[] = [];
  private readonly unread: Iterator<Token, void>;
  private readonly tokens: Token[] = [];
  private index = 0;
  private depth = 0;

  constructor(
    readonly text: string,
    report?: (refusal: Refusal) => void,
  ) {
    this.unread = tokensOf(text, report);
  }

  peek(ahead = 0): Token {
    while (this.tokens.length <= this.index + Math.max(0, ahead)) {
      const { value } = this.unread.next();
      if (!value) break;
      this.tokens.push(value);
    }
    return this.tokens[Math.max(0, Math.min(this.index + ahead, this.tokens.length - 1))];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.index++;
    if (this.index > 64) this.index -= this.tokens.splice(0, 60).length;
    return token;
  }

  /** Whether the next token is one of these symbols or words. Words may be in any letter case. */
  sees(...texts: string[]): boolean {
    const { kind, text } = this.peek();
    return texts.includes(kind === 'name' ? text.toLowerCase() : text);
  }

  take(...texts: string[]): Token | undefined {
    return this.sees(...texts) ? this.next() : undefined;
  }

  seesStop(): boolean {
    return this.sees(...this.stops);
  }

  stoppingAt<T>(words: string[], read: () => T): T {
    this.stops = words;
    try {
      return read();
    } finally {
      this.stops = [];
    }
  }

  endsStatement(): boolean {
    return ['break', 'end'].includes(this.peek().kind);
  }

  /** For a message: the next tokens, up to the statement's end or a few dozen. */
  restOfStatement(): Token[] {
    const tokens: Token[] = [];
    while (tokens.length < 50 && !['break', 'end'].includes(this.peek(tokens.length).kind))
      tokens.push(this.peek(tokens.length));
    return tokens;
  }

  /** After an error. */
  skipStatement(): void {
    this.depth = 0;
    while (!this.endsStatement()) this.next();
  }

  /** Replaces the next token by several. */
  split(parts: Token[]): void {
    this.tokens.splice(this.index, 1, ...parts);
  }

  /** From `first` to the last token that was read. */
  since(first: Span): Span {
    return { start: first.start, end: Math.max(first.end, this.peek(-1).end) };
  }

  source(span: Span): string {
    return this.text.slice(span.start, span.end);
  }

  /** `readings` are offered in place of what is in doubt. */
  warn(message: string, span: Span, ...readings: string[]): void {
    if (this.warnings.length < MOST_WARNINGS)
      this.warnings.push({ message, span, fixes: readings.map((text) => changeTo(span, text)) });
  }

  nested<T>(read: () => T): T {
    if (++this.depth > LIMITS.nesting)
      throw new Refusal(`nested deeper than the limit of ${LIMITS.nesting} levels`, spanOf(this.peek()));
    const result = read();
    this.depth--;
    return result;
  }

  /** Reads the bracket that closes `opener`. */
  close(opener: Token, ...closers: string[]): Token {
    const closer = this.take(...closers);
    if (closer) return closer;
    if (this.sees('=')) throw this.equalsSign();
    const error = this.unexpected(`"${closers[0]}" to close this "${opener.text}"`);
    if (!this.sees(',')) error.span = spanOf(opener);
    throw error;
  }

  /** The refusal to give where "=" comes next in a formula. */
  equalsSign(): Refusal {
    return new Refusal('equality is tested with "=="', spanOf(this.peek())).offering('==');
  }

  unexpected(wanted: string): Refusal {
    const token = this.peek();
    const found = this.endsStatement() ? 'the statement ends' : `found "${token.text}"`;
    return this.decimalComma() ?? new Refusal(`expected ${wanted}, but ${found}`, spanOf(token));
  }

  /** The refusal to give, if the comma `ahead` tokens on stands between digits. */
  decimalComma(ahead = 0): Refusal | undefined {
    const [before, comma, after] = [-1, 0, 1].map((step) => this.peek(ahead + step));
    const digits = /^\d+$/.test(before.text) && after.kind === 'number' && !after.text.includes('.');
    if (comma.text !== ',' || !digits || before.end !== comma.start || comma.end !== after.start) return undefined;
    const span = { start: before.start, end: after.end };
    const decimal = `${before.text}.${after.text}`;
    const cause = `"${this.source(span)}" looks like a decimal comma`;
    if (!/^[1-9]\d{0,2},\d{3}$/.test(this.source(span)))
      return new Refusal(`${cause}: write ${decimal}`, span).offering(decimal);
    const whole = before.text + after.text;
    return new Refusal(`${cause}, or one between thousands: write ${whole} or ${decimal}`, span).offering(
      whole,
      decimal,
    );
  }
}

export const spanOf = ({ start, end }: Span): Span => ({ start, end });
