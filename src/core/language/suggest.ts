import { distance } from 'fastest-levenshtein';

const swapsTwoLetters = (a: string, b: string): boolean =>
  a.length === b.length && [...a].some((_, i) => a.slice(0, i) + a.charAt(i + 1) + a[i] + a.slice(i + 2) === b);

/** ` (did you mean "…"?)` for the nearest candidate, or nothing if none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const typed = word.toLowerCase().slice(0, 64);
  let [best, least] = ['', Math.min(3, Math.floor((typed.length + 1) / 3)) + 1];
  for (const candidate of candidates) {
    const lower = candidate.toLowerCase();
    const edits = swapsTwoLetters(typed, lower) ? 0.5 : distance(typed, lower);
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best && ` (did you mean "${best}"?)`;
}
