// The names of the parameters that were given by their place. Libraries differ in their order.
import { familyNamed } from '../families';
import { formsOf } from '../families/family';
import { LIBRARY_FUNCTIONS } from '../language/libraries';
import { tokensOf, type Token } from '../language/tokens';

interface Hint {
  offset: number;
  name: string;
}

/** The tokens of each argument of the call whose bracket is at `open`. */
function argumentsAt(tokens: Token[], open: number): Token[][] {
  const args: Token[][] = [[]];
  for (let [i, depth] = [open + 1, 1]; i < tokens.length && tokens[i].kind !== 'break'; i++) {
    const { text } = tokens[i];
    if ((depth += Number(/^[([{]$/.test(text)) - Number(/^[)\]}]$/.test(text))) === 0) break;
    if (text === ',' && depth === 1) args.push([]);
    else args[args.length - 1].push(tokens[i]);
  }
  return args.filter((arg) => arg.length > 0 && arg[0].kind !== 'end');
}

/** For each of its parameters in order, the words that name it. */
function parametersOf({ text }: Token, isLaw: boolean): string[][] {
  const family = isLaw && /^\p{Lu}/u.test(text) ? familyNamed(text) : undefined;
  if (family) return family.parameters.map((each) => [...formsOf(each), ...(each.synonyms ?? [])]);
  const foreign = LIBRARY_FUNCTIONS.find(({ name }) => name === text);
  return foreign ? [['x'], ...foreign.parameters.map(({ name }) => [name])] : [];
}

export function parameterHints(text: string): Hint[] {
  const tokens = [...tokensOf(text, () => undefined)];
  let inLaw = false;
  return tokens.flatMap((token, i) => {
    const before = tokens[i - 1]?.text;
    if (token.kind === 'break' || /^((log)?(density|pmf)|quantile|cdf)$/.test(token.text)) inLaw = false;
    else if (before === '~' || before === 'from') inLaw = true;
    if (token.kind !== 'name' || tokens[i + 1]?.text !== '(' || token.isLatex) return [];
    const args = argumentsAt(tokens, i + 1);
    const labels = args.flatMap(([label, sign]) => (sign?.text === '=' ? [label.text] : []));
    const left = parametersOf(
      token,
      inLaw || (before === '(' && /^(pdf|pmf|cdf|quantile)$/.test(tokens[i - 2]?.text)),
    ).filter((words) => !words.some((word) => labels.includes(word)));
    return args
      .filter(([, sign]) => sign?.text !== '=')
      .flatMap((arg, k) => {
        const name = left[k]?.[0];
        return name && name !== 'x' && !(arg.length === 1 && arg[0].text === name)
          ? [{ offset: arg[0].start, name }]
          : [];
      });
  });
}
