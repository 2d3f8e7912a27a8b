// Whether a call is a step of a chain, which it is if it uses the name `current`.

const withoutTexts = (call: string): string => call.replace(/"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/g, '""').trim();

/** Not an attribute, a keyword, a key, a function that is called, or the object whose method is. */
const CURRENT =
  /(?<![\p{L}\d_$]|(?<!\.\.)\.\s*)(?!(?<=[{,]\s*)current\s*:|^current\.)current(?![\p{L}\d_$]|\s*(?:\(|=(?!=)))(?:\s*\[\s*(\d+)\s*\])?/gu;

const usesIn = (call: string): RegExpMatchArray[] => [...withoutTexts(call).matchAll(CURRENT)];

export const isStepCall = (call: string): boolean => usesIn(call).length > 0;

/** How many parts the state must have for the call to index or spread it, or 0 if it does neither. */
export const partsTakenBy = (call: string): number =>
  Math.max(
    Number(/[(,]\s*(\*|\.\.\.)current\s*[,)]/.test(withoutTexts(call))),
    ...usesIn(call).map(([, index]) => (index ? Number(index) + 1 : 0)),
  );
