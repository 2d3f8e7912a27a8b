// The clause that starts with "using".
import { Refusal } from '../base/diagnostics';
import { listInWords } from '../base/format';
import type { Formula } from '../functions';
import { argumentsOf } from '../functions/tree';
import { spanOf, type Cursor } from './cursor';
import { parseDistribution } from './distributionParser';
import { isChain, METHOD_FORMS, METHOD_NAMES, type ChainName, type MethodName } from './methods';
import { EDGE, type MethodClause } from './model';
import { parseFormula } from './modelFormula';
import { extended, type Scope } from './names';
import { misspelt, nearest } from './suggest';

const SYNONYMS: Partial<Record<MethodName, string[]>> = { metropolis: ['mh'], hamiltonian: ['hmc'] };
const CHAIN_OPTIONS = ['step', 'start', 'leaps', 'from'];

/** Whether round brackets come next that hold a comma of their own, as a point does. */
function seesPoint(cursor: Cursor): boolean {
  let depth = 0;
  for (const { text } of cursor.sees('(') ? cursor.restOfStatement() : []) {
    depth += Number(/^[([{]$/.test(text)) - Number(/^[)\]}]$/.test(text));
    if (depth === 0 || (depth === 1 && text === ',')) return depth === 1;
  }
  return false;
}

/** "3", "1, 2", "(1, 2)" or "[1, 2]". A comma may also lead on to the next option. */
function parseValues(cursor: Cursor, scope: Scope): Formula[] {
  const opener = seesPoint(cursor) && cursor.next();
  const values = [parseFormula(cursor, scope)];
  while (cursor.sees(',')) {
    const decimal = !opener && cursor.decimalComma();
    if (decimal) throw decimal;
    cursor.next();
    if (cursor.seesStop() && !scope.has(cursor.peek().text)) break;
    values.push(parseFormula(cursor, scope));
  }
  if (opener) cursor.close(opener, ')');
  return values.flatMap((value) => argumentsOf(value, 'list') ?? [value]);
}

/** They may come in any order. */
function parseChainOptions(cursor: Cursor, scope: Scope, variable: string, name: ChainName): Partial<MethodClause> {
  const { options } = METHOD_FORMS[name];
  const takes = `"using ${name}" takes ${listInWords(options.map((option) => `"${option}"`))}`;
  const clause: Partial<MethodClause> = {};
  const seen = new Set<string>();
  for (cursor.take(','); cursor.peek().kind === 'name'; cursor.take(',')) {
    const word = cursor.next();
    const option = word.text.toLowerCase();
    if (!options.includes(option))
      throw misspelt(`${takes}, and not "${word.text}"`, spanOf(word), nearest(option, options));
    if (seen.has(option)) throw new Refusal(`"${option}" is given twice`, spanOf(word));
    seen.add(option);
    if (seen.has('step') && seen.has('from'))
      throw new Refusal(
        'a random walk has a "step", and an independence sampler a "from": give one of them',
        spanOf(word),
      );
    cursor.take('=', 'at');
    if (option === 'from') clause.proposal = parseDistribution(cursor, scope, [variable]);
    else if (option === 'leaps') clause.leaps = parseFormula(cursor, scope);
    else clause[option as 'step' | 'start'] = parseValues(cursor, scope);
  }
  return clause;
}

export function parseMethod(cursor: Cursor, outer: Scope, variable: string): MethodClause {
  const first = cursor.next();
  const name = METHOD_NAMES.find((known) => cursor.take(known, ...(SYNONYMS[known] ?? [])));
  if (name === 'metropolis' && /^[-–]$/.test(cursor.peek().text) && /^hastings$/i.test(cursor.peek(1).text))
    cursor.next();
  if (name === 'metropolis') cursor.take('hastings');
  if (!name) {
    const { message } = cursor.unexpected(listInWords(METHOD_NAMES, 'or'));
    throw misspelt(message, spanOf(cursor.peek()), nearest(cursor.peek().text, METHOD_NAMES));
  }
  const clause: MethodClause = { name, nameEnd: cursor.peek(-1).end, span: first };
  if (isChain(name))
    Object.assign(
      clause,
      cursor.stoppingAt(CHAIN_OPTIONS, () => parseChainOptions(cursor, outer, variable, name)),
    );
  if (name === 'ziggurat' && cursor.take('layers')) clause.layers = parseFormula(cursor, outer);
  if (name === 'rejection' || (name === 'ziggurat' && cursor.take('tail'))) {
    if (!cursor.take('from')) throw cursor.unexpected('"from" and a proposal');
    const more = name === 'ziggurat' ? [EDGE] : [];
    clause.proposal = parseDistribution(cursor, extended(outer, more), [variable]);
    if (cursor.take('bound')) clause.bound = parseFormula(cursor, extended(outer, more));
  }
  return { ...clause, span: cursor.since(first) };
}
