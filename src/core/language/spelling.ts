// Text as people paste it, from papers and from other languages, brought to one spelling.

const LOOK_ALIKES: [RegExp, string][] = [
  [/[\u2010-\u2015\u2212\uFE58\uFE63]/, '-'],
  [/[×·⋅∙•∗✕⨯]/, '*'],
  [/[÷∕⁄]/, '/'],
  [/[∼˜∽⁓]/, '~'],
  [/ˆ/, '^'],
  [/[≤⩽]/, '<='],
  [/[≥⩾]/, '>='],
  [/≠/, '!='],
  [/∣/, '|'],
  [/∧/, '&&'],
  [/∨/, '||'],
  [/∞/, ' inf '],
  [/∈/, ' in '],
  [/[\u2028\u2029\u0085]/, '\n'],
  [/[\u00AD\u200B-\u200F\u2060\u2061\uFEFF]/, ''],
  [/[\s\u2062]/, ' '],
];

const SUPERSCRIPT_OR_FOREIGN = /([⁰¹²³⁴-⁾ⁿⁱˣᵃ-ᵛ]+)|[^\t\n\r -~]/gu;

function respell(character: string): string {
  const known = LOOK_ALIKES.find(([pattern]) => pattern.test(character));
  if (known) return known[1];
  const plain = character.normalize('NFKC');
  return plain.includes('⁄') ? `(${plain.replace('⁄', '/')})` : plain;
}

interface Respelled {
  text: string;
  /** The offset in the original text of an offset in this one. */
  origin: (offset: number) => number;
}

export function respelled(original: string): Respelled {
  const origins: number[] = [];
  let copied = 0;
  const text = original.replace(SUPERSCRIPT_OR_FOREIGN, (found: string, raised: string | undefined, at: number) => {
    const replacement = raised ? `^(${raised.normalize('NFKC').replaceAll('−', '-')})` : respell(found);
    while (copied < at) origins.push(copied++);
    for (let i = 0; i < replacement.length; i++) origins.push(at);
    copied += found.length;
    return replacement;
  });
  return { text, origin: (offset) => origins[offset] ?? copied + offset - origins.length };
}

/** What other languages put before the name of a function or constant. */
export const LIBRARY_PREFIX = /(?:Math|math|np|numpy|jnp|torch|sp|scipy|special|Base)\.|(?:std|numbers)::/;
