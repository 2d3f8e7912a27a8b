import { distance } from 'fastest-levenshtein';
import { Refusal, type Span } from '../base/diagnostics';

const swapsTwoLetters = (a: string, b: string): boolean =>
  a.length === b.length && [...a].some((_, i) => a.slice(0, i) + a.charAt(i + 1) + a[i] + a.slice(i + 2) === b);

/** Empty if no candidate is near. */
export function nearest(word: string, candidates: Iterable<string>): string {
  const typed = word.toLowerCase().slice(0, 64);
  let [best, least] = ['', Math.min(3, Math.floor((typed.length + 1) / 3)) + 1];
  for (const candidate of candidates) {
    const lower = candidate.toLowerCase();
    const edits = swapsTwoLetters(typed, lower) ? 0.5 : distance(typed, lower);
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

const hintOf = (meant: string): string => meant && ` (did you mean "${meant}"?)`;

export const didYouMean = (word: string, candidates: Iterable<string>): string => hintOf(nearest(word, candidates));

/** A refusal of a word in the text that offers what was `meant`, or else ends in `advice`. */
export const misspelt = (message: string, span: Span, meant: string, advice = ''): Refusal =>
  new Refusal(message + (hintOf(meant) || advice), span).offering(meant);
