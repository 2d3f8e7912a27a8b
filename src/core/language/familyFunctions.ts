// A family's density, CDF and quantile function as functions inside a formula.
import { valueOf } from '../formula/evaluate';
import { boundForm } from '../calculus/boundForms';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import type { Composite } from '../functions/composite';
import { call, constant, fold, namesIn, nodesOf, substitute } from '../functions/tree';
import { familyQuantile } from './members/quantile';
import type { FamilyDistribution } from './model';
import { expand, fromTemplate, parameterFormulas } from './resolve';

export type Gives = 'pdf' | 'cdf' | 'quantile';

const SYMBOLS = { pdf: 'f', cdf: 'F', quantile: 'Q' };

/** Whether it is plainly whole wherever its names are. */
const staysWhole = (formula: Formula): boolean =>
  formula.kind === 'call'
    ? ['+', '-', 'neg', '*', 'floor', 'abs'].includes(formula.op as string) && formula.args.every(staysWhole)
    : formula.kind === 'name' || Number.isInteger(formula.value);

/** `value` between the ends, which are included. An end at infinity needs no test. */
export function within(
  x: Formula,
  [from, to]: Formula[],
  value: Formula,
  above: Formula = constant(0),
  isClosed = true,
): Formula {
  const isEndless = (end: Formula): boolean => namesIn(end).size === 0 && !Number.isFinite(valueOf(end));
  const upToEnd = isEndless(to) ? value : call('where', call(isClosed ? '>' : '>=', x, to), above, value);
  return isEndless(from) ? upToEnd : call('where', call('<', x, from), constant(0), upToEnd);
}

function familyFormula(distribution: FamilyDistribution, gives: Gives, x: Formula): Formula {
  const { family } = distribution;
  const {
    formula,
    supports: [{ from, to }],
  } = expand(distribution, BOUND, new Map());
  const at = (place: Formula): Formula => substitute(formula, new Map([[BOUND, place]]));
  if (gives === 'pdf')
    return within(
      x,
      [from, to],
      family.discrete && !staysWhole(x) ? call('where', call('==', x, call('floor', x)), at(x), constant(0)) : at(x),
    );
  const last = family.discrete ? call('floor', x) : x;
  const values = new Map(parameterFormulas(distribution).map((each, i) => [family.parameters[i].name, each]));
  const cdf = family.cdf
    ? fromTemplate(family.cdf, values.set('x', last))
    : boundForm(family.discrete ? 'sum' : 'integral', formula, BOUND, from, last);
  return within(x, [from, to], cdf, constant(1), false);
}

const BOUND = 'the argument';

interface FamilyFunction extends Composite {
  isPmf: boolean;
}

/** A call of a discrete family's pmf at one of the variables, unless that is rounded first. */
export function pmfOfVariable(formula: Formula, names: string[]): Formula | undefined {
  const varies = (x: Formula): boolean =>
    fold(x, (node, args: boolean[]) =>
      node.kind === 'call'
        ? !['floor', 'ceil', 'round'].includes(node.op as string) && args.includes(true)
        : node.kind === 'name' && names.includes(node.name),
    );
  return nodesOf(formula).find(
    (node) =>
      node.kind === 'call' && (node.op as Partial<FamilyFunction>).isPmf && varies(node.args[node.args.length - 1]),
  );
}

/** Its arguments are the family's own and then x. They are checked once the params have their values. */
export function familyCall(distribution: FamilyDistribution, gives: Gives, x: Formula): Formula {
  const withArguments = (values: Formula[]): FamilyDistribution => ({
    ...distribution,
    args: distribution.args.map(({ name, formula }, i) => ({ name, formula: { ...values[i], span: formula.span } })),
  });
  const record: FamilyFunction = {
    isPmf: gives === 'pdf' && Boolean(distribution.family.discrete),
    shown: (...args) => ({
      kind: 'law',
      symbol: SYMBOLS[gives],
      family: distribution.family.name,
      parameters: args.slice(0, -1),
      x: args.at(-1),
    }),
    define: (...args) =>
      gives === 'quantile'
        ? familyQuantile(withArguments(args), args[args.length - 1])
        : reduce(familyFormula(withArguments(args), gives, args[args.length - 1])),
  };
  return call(record, ...distribution.args.map(({ formula }) => formula), x);
}
