import { Refusal, type Span } from '../base/diagnostics';
import { LIMITS } from '../base/limits';
import { LIBRARY_PREFIX, respelled } from './spelling';

export interface Token extends Span {
  /** `break` ends a statement. */
  kind: 'number' | 'name' | 'symbol' | 'break' | 'end';
  text: string;
}

const TOKEN = new RegExp(
  [
    /(?<skip>[ \t]+|#[^\r\n]*|\.(?=[(+<>-])|(?:\\|\.\.\.)[ \t]*\r?\n)/,
    /(?<break>\r\n|[\r\n;])/,
    /(?<number>(?:\d+(?:_\d{3})*(?:\.(?![*/^])\d*)?|\.\d+)(?:[eE][+-]?\d+)?)(?:(?<=\.\d*)f\b)?/,
    new RegExp(`(?:${LIBRARY_PREFIX.source})*(?<name>[\\p{L}_][\\p{L}\\p{N}_]*)`, 'u'),
    /(?<symbol>\*\*|\.[*/^]|[=!]==|[<>=!~]=|&&|\|\||[-+*/^!<>=~?:,|&()[\]{}√])/,
  ]
    .map((part) => part.source)
    .join('|'),
  'uy',
);

const SYMBOLS = new Map(
  Object.entries({ '**': '^', '.^': '^', '.*': '*', './': '/', '===': '==', '!==': '!=', '~=': '!=', '&': '&&' }),
);

const ADVICE = new Map(
  Object.entries({
    '%': ': write mod(a, b) for a remainder, or # for a comment',
    '\\': ': LaTeX commands are not read, so write exp(x) and a/b',
    '.': ': a formula holds only numbers, names and known functions; a library\'s law is written as in "x ~ Normal(0, 1)"',
  }),
);

/** A line goes on after an operator or an opening bracket, and before a closing bracket, an operator or a clause. */
const leavesOpen = (token: Token): boolean => token.kind === 'symbol' && !/^[)\]}!|]$/.test(token.text);
const continues = (token: Token): boolean =>
  token.kind === 'symbol' || (token.kind === 'name' && /^(on|using)$/.test(token.text));

/** With `report`, a character that cannot be read is reported and passed over. */
export function* tokensOf(original: string, report?: (refusal: Refusal) => void): Generator<Token, void> {
  if (original.length > LIMITS.modelLength)
    throw new Refusal('the model is longer than the limit of 4 MB', { start: 0, end: 1 });
  const { text, origin } = respelled(original);
  let last: Token | undefined;
  let lineBreak: Token | undefined;
  for (let at = 0, after; at < text.length; at = after) {
    TOKEN.lastIndex = at;
    const groups = TOKEN.exec(text)?.groups;
    if (!groups) {
      const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
      const refusal = unreadable(character, origin(at));
      if (!report) throw refusal;
      report(refusal);
      after = at + character.length;
      continue;
    }
    after = TOKEN.lastIndex;
    if (groups.skip) continue;
    const kind = groups.name ? 'name' : groups.number ? 'number' : groups.symbol ? 'symbol' : 'break';
    const start = origin(at);
    const end = Math.max(origin(after), start + 1);
    const token: Token = { kind, text: SYMBOLS.get(groups[kind]) ?? groups[kind], start, end };
    if (kind === 'break' && token.text !== ';') {
      lineBreak ??= token;
      continue;
    }
    if (lineBreak && last && !leavesOpen(last) && !continues(token)) yield lineBreak;
    lineBreak = undefined;
    yield (last = token);
  }
  const end = last?.end ?? 0;
  yield { kind: 'end', text: '', start: end, end };
}

function unreadable(character: string, start: number): Refusal {
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  const shown = /[\p{C}\p{M}\uFFFD]/u.test(character) ? `character ${code}` : `"${character}"`;
  return new Refusal(`unexpected ${shown}${ADVICE.get(character) ?? ''}`, { start, end: start + character.length });
}
