// The top-level functions of a source file, found by the look of their first line.

interface FoundFunction {
  name: string;
  line: number;
}

const SCRIPT =
  /^(?:export\s+)?(?:default\s+)?(?:function\s*\*?\s*([\w$]+)|(?:(?:const|let|var)\s+|(?:module\.)?exports\.)([\w$]+)[^=\n]*=\s*(?:function\b|\(.*=>|\($|[\w$]+\s*=>))/;
const PATTERNS = new Map([
  ['javascript', SCRIPT],
  ['typescript', SCRIPT],
  ['python', /^(?:def\s+(\w+)|(\w+)\s*=\s*lambda\b)/],
]);

export function functionsIn(text: string, language: string): FoundFunction[] {
  const pattern = PATTERNS.get(language);
  return text.split(/\r?\n/).flatMap((source, line) => {
    const match = pattern?.exec(source);
    return match ? [{ name: match[1] ?? match[2], line }] : [];
  });
}
