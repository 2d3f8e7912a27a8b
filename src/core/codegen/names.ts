import { labelOf } from '../functions/identity';
import { OTHER_SPELLING } from '../language/latex/words';
import type { Language } from './language';
import { ROUTINES } from './routines';

/** Why the exported function cannot have this name, if it cannot. */
export function nameProblem(name: string, { reserved, label }: Language): string | undefined {
  if (!/^[A-Za-z]\w{0,39}$/.test(name))
    return 'the name of the function must be a letter and then up to 39 letters, digits or "_"';
  return reserved.test(name)
    ? `the function cannot be called "${name}", since ${label} has taken that name`
    : undefined;
}

/** The names that the loops around a model's statements use. */
export const LOOP_NAMES =
  'count result todo done stay kept faulty sorted i step values next state uniform rng np model modelWithAll every gather holds order'.split(
    ' ',
  );

/** Marks a name that is printed as it is. All others are in camel case, and are spelt as each language likes. */
export const AS_TYPED = '$';

const plain = (name: string): string => name.replaceAll('_', '').toLowerCase();

/** Letters, digits and "_" that are safe in every language. `sum(u)` gives sum_u, and λ gives lambda. */
function identifierFrom(text: string): string {
  const spelt = labelOf(text)
    .replace(/\p{Script=Greek}/gu, (letter) => OTHER_SPELLING.get(letter) ?? '')
    .normalize('NFKD');
  const words = spelt.replace(/^the /, '').match(/[A-Za-z0-9]+/g) ?? [];
  return words
    .join('_')
    .replace(/^(?![A-Za-z])/, 'v')
    .slice(0, 30)
    .replace(/_$/, '');
}

export const firstFree = (stem: string, isFree: (name: string) => boolean, joint = ''): string => {
  for (let n = 1; ; n++) {
    const name = n === 1 ? stem : `${stem}${joint}${n}`;
    if (isFree(name)) return name;
  }
};

/** Hands out the names of one file, so that no two clash. */
export class Names {
  private readonly variables = new Set<string>();
  /** Both without regard to letter case or "_", which a language may change. */
  private readonly spellings = new Set<string>();
  private readonly globals: Set<string>;

  constructor(
    private readonly language: Language,
    private readonly entry: string,
  ) {
    this.globals = new Set([entry, `${entry}All`, ...LOOP_NAMES, ...ROUTINES.keys()].map(plain));
  }

  variable(text: string): string {
    const { language, variables } = this;
    const stem = identifierFrom(text);
    const isFree = (name: string): boolean =>
      !variables.has(name) &&
      !this.globals.has(plain(name)) &&
      !this.globals.has(plain(name.replace(`${this.entry}_`, ''))) &&
      !language.reserved.test(name) &&
      !language.used.test(name);
    // A reserved pattern may take every name that starts with this stem.
    const name = firstFree(isFree(stem) || !language.reserved.test(`${stem}_2`) ? stem : `v_${stem}`, isFree, '_');
    variables.add(name);
    this.spellings.add(plain(name));
    return AS_TYPED + name;
  }

  /** Of a procedure, a routine or a table: the words joined in camel case. */
  global(...words: string[]): string {
    const parts = words.flatMap((word) => identifierFrom(word).split('_'));
    const stem = parts.map((part, i) => part[0][i ? 'toUpperCase' : 'toLowerCase']() + part.slice(1)).join('');
    const name = firstFree(
      stem,
      (each) =>
        !this.globals.has(plain(each)) && ![each, this.entry + each].some((spelt) => this.spellings.has(plain(spelt))),
    );
    this.globals.add(plain(name));
    return name;
  }
}
