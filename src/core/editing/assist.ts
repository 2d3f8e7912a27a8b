// What can come next at the cursor, and which call it is in. The text is seldom valid then, so this does not parse it.
import { FAMILIES, familyNamed } from '../families';
import { formsOf, type Family } from '../families/family';
import { functionNamed } from '../functions';
import { tokensOf, type Token } from '../language/tokens';
import * as V from './vocabulary';

interface Place {
  /** The statements before the cursor's, and that one up to the cursor. */
  earlier: Token[][];
  current: Token[];
  /** The innermost open call, and the tokens of each of its arguments so far. */
  call?: { name: string; family?: Family; args: Token[][] };
}

const startsLaw = (token?: Token): boolean => token?.text === '~' || token?.text === 'from';

function placeOf(before: string): Place | undefined {
  if (/#/.test(before.slice(before.lastIndexOf('\n') + 1))) return undefined;
  // A name at the end keeps the last line break, and stands for the word that is being typed.
  const tokens = [...tokensOf(`${before}_`, () => undefined)].slice(0, -2);
  const earlier: Token[][] = [[]];
  for (const token of tokens) {
    if (token.kind === 'break') earlier.push([]);
    else earlier[earlier.length - 1].push(token);
  }
  const current = earlier.pop() ?? [];
  const open: Place['call'][] = [];
  current.forEach((token, i) => {
    const args = open.at(-1)?.args;
    if (token.text === ',') args?.push([]);
    else args?.at(-1)?.push(token);
    if (token.text === ')' || token.text === ']') open.pop();
    if (token.text !== '(' && token.text !== '[') return;
    const name = current[i - 1]?.text ?? '';
    const family = startsLaw(current[i - 2]) ? familyNamed(name) : undefined;
    open.push(family || functionNamed(name) ? { name, family, args: [[]] } : undefined);
  });
  return { earlier, current, call: open.findLast(Boolean) };
}

function namesDefinedBy(statement: Token[]): V.Word[] {
  const [first, second] = statement;
  if (first?.text === 'param') return second ? [{ label: second.text, kind: 'constant', detail: 'param' }] : [];
  if (second?.text === '(' && statement.some(({ text }) => text === '='))
    return [{ label: first.text, kind: 'function', detail: 'helper', insert: `${first.text}($1)` }];
  const end = statement.findIndex(({ text }) => ['~', '=', '['].includes(text));
  if (second?.kind === 'name' || end < 0) return [];
  const names = statement.slice(0, end).filter(({ kind }) => kind === 'name');
  return names.map(({ text }) => ({ label: text, kind: 'variable', detail: 'variable' }));
}

/** `before` is the text up to the cursor. */
export function wordsAt(before: string): V.Word[] {
  const place = placeOf(before);
  if (!place || /(?<![\p{L}\d_])\d[\d.]*$/u.test(before.slice(-40))) return [];
  const { earlier, current, call } = place;
  const last = current.at(-1);
  const names = earlier.flatMap(namesDefinedBy);
  if (!last) return V.STATEMENT_WORDS;
  const isQuestion = current[0].text === 'estimate' && (current.length === 1 || current[1].kind === 'name');
  if (isQuestion && current.length === 1) return V.QUANTITY_WORDS;
  if (startsLaw(last)) return [...V.LAW_WORDS, ...FAMILIES.map(V.familyWord)];
  if (
    last.text === '(' &&
    /^(pdf|pmf|cdf|quantile)$/.test(current.at(-2)?.text ?? '') &&
    !startsLaw(current.at(-3)) &&
    !(isQuestion && current.length === 3)
  )
    return FAMILIES.map(V.familyWord);
  if (last.text === 'using') return isQuestion ? V.ESTIMATOR_WORDS : V.METHOD_WORDS;
  if (!isQuestion && !current.some(({ text }) => text === '~' || text === '='))
    return /^(expect|compare|correlate)$/.test(last.text) || current[0].text === 'correlate'
      ? names.filter(({ kind }) => kind === 'variable')
      : [];

  const statement = `${current.map(({ text }) => text).join(' ')} `;
  const answers = V.answerWordsAfter(statement);
  if (answers) return answers;
  const awaitsValue =
    last.kind === 'symbol'
      ? !/[)\]!]/.test(last.text)
      : /^((log)?(density|pmf)|cdf|quantile|layers|bound|and|or|not)$/.test(last.text);
  const clauses = V.CLAUSE_WORDS.flatMap(([after, word]) =>
    !awaitsValue && !call && after.test(statement) ? [word] : [],
  );
  const labels = call?.args.at(-1)?.length === 0 ? (call.family?.parameters.flatMap(formsOf) ?? []) : [];
  const own = /~ ((log)?(density|pmf)|cdf) /.test(statement) ? namesDefinedBy(current) : [];
  return [
    ...clauses,
    ...labels.map((label): V.Word => ({ label, kind: 'argument', detail: 'parameter', insert: `${label} = ` })),
    ...own,
    ...names,
    ...V.FUNCTION_WORDS,
    ...V.CONSTANT_WORDS,
  ];
}

export function signatureAt(before: string): { signature: V.Signature; active: number } | undefined {
  const call = placeOf(before)?.call;
  if (!call) return undefined;
  const { name, family, args } = call;
  const fn = functionNamed(name);
  if (!family) return fn && { signature: V.functionSignature(fn), active: args.length - 1 };
  const [label, sign] = args[args.length - 1];
  const named = family.parameters.findIndex((each) => sign?.text === '=' && formsOf(each).includes(label.text));
  return { signature: V.familySignature(family), active: named < 0 ? args.length - 1 : named };
}
