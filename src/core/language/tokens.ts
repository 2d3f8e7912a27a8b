import { Refusal, type Span } from '../base/diagnostics';
import { LIMITS } from '../base/limits';
import { fromLatex } from './latex/reader';
import { latexRegions } from './latex/regions';
import { LIBRARY_PREFIX, respelled } from './spelling';

export interface Token extends Span {
  /** `break` ends a statement. */
  kind: 'number' | 'name' | 'symbol' | 'string' | 'break' | 'end';
  /** Of a string, with its quotes. */
  text: string;
  isLatex?: boolean;
  /** In LaTeX: of a bar, its side; and of a bracket, that it was not typed but holds a fraction. */
  side?: 'left' | 'right';
  isFraction?: boolean;
}

const TOKEN = new RegExp(
  [
    /(?<skip>[ \t]+|#[^\r\n]*|\.(?=[(+<>-])|(?:\\|\.\.\.)[ \t]*\r?\n)/,
    /(?<break>\r\n|[\r\n;])/,
    /(?<number>(?:\d+(?:_\d{3})*(?:\.(?![*/^.])\d*)?|\.\d+)(?:[eE][+-]?\d+)?)(?:(?<=\.\d*)f\b)?/,
    new RegExp(
      `(?:${LIBRARY_PREFIX.source})*(?:(?:stats|st|ss|sps)\\.(?=\\w+\\.))?(?<name>[\\p{L}_][\\p{L}\\p{N}_]*(?:\\.(?:(?:log)?(?:pdf|pmf|cdf)|sf|ppf)\\b)?)`,
      'u',
    ),
    /(?<string>"[^"\r\n]*"|'[^'\r\n]*'|[“”][^“”\r\n]*[“”])/,
    /(?<symbol>\.\.\.?|\*\*|\.[*/^]|[=!]==|[<>=!~]=|&&|\|\||[-+*/^!<>=~?:,|&()[\]{}√]|(?<=\d ?)%(?=\s*=[^=]))/,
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
    '"': ': a name in quotes needs its closing quote',
    '.': ': a formula holds only numbers, names and known functions; a library\'s law is written as in "x ~ Normal(0, 1)"',
  }),
);

/** A line goes on after an operator or an opening bracket, and before a closing bracket, an operator or a clause. */
const leavesOpen = (token: Token): boolean => token.kind === 'symbol' && !/^([)\]}!|]|\.\.\.)$/.test(token.text);
const continues = (token: Token): boolean =>
  (token.kind === 'symbol' && !token.isLatex) || (token.kind === 'name' && /^(on|using)$/.test(token.text));

type Report = (refusal: Refusal) => void;

/** The tokens of a part of the text, which starts at `offset`. */
function* scan(original: string, offset: number, report?: Report): Generator<Token, void> {
  const { text, origin } = respelled(original);
  for (let at = 0, after; at < text.length; at = after) {
    TOKEN.lastIndex = at;
    const groups = TOKEN.exec(text)?.groups;
    const start = offset + origin(at);
    if (!groups) {
      const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
      if (!report) throw unreadable(character, start);
      report(unreadable(character, start));
      after = at + character.length;
      continue;
    }
    after = TOKEN.lastIndex;
    if (groups.skip) continue;
    const kind = groups.name
      ? 'name'
      : groups.number
        ? 'number'
        : groups.symbol
          ? 'symbol'
          : groups.string
            ? 'string'
            : 'break';
    const end = Math.max(offset + origin(after), start + 1);
    // A file's name is taken as it was typed.
    yield {
      kind,
      text: kind === 'string' ? original.slice(origin(at), origin(after)) : (SYMBOLS.get(groups[kind]) ?? groups[kind]),
      start,
      end,
    };
  }
}

/** Mathematics in LaTeX is first put into the language's own spelling. Each token keeps the place of what was typed. */
function* scanWithLatex(text: string, report?: Report): Generator<Token, void> {
  let done = 0;
  for (const region of latexRegions(text)) {
    yield* scan(text.slice(done, region.start), done, report);
    done = region.end;
    for (const { text: plain, start, end, ...marks } of fromLatex(text, region, report))
      for (const token of scan(plain, start, report))
        yield { ...token, ...(end - start === plain.length ? {} : { start, end }), ...marks, isLatex: true };
  }
  yield* scan(done ? text.slice(done) : text, done, report);
}

/** With `report`, a character that cannot be read is reported and passed over. */
export function* tokensOf(text: string, report?: Report): Generator<Token, void> {
  if (text.length > LIMITS.modelLength)
    throw new Refusal('the model is longer than the limit of 4 MB', { start: 0, end: 1 });
  let last: Token | undefined;
  let lineBreak: Token | undefined;
  for (const token of scanWithLatex(text, report)) {
    if (token.kind === 'break' && token.text !== ';') {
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
