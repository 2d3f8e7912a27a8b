// The model, typeset.
import { formatExp, formatNumber } from '../format';
import { commas, fenced, mo, mtext, row, typeset, typesetName, typesetNumber, type MathNode } from '../formula/typeset';
import type { Distribution, Interval, Statement } from '../language/model';

const gap = (word: string): MathNode => mtext(`\u2003${word}\u2002`);

function typesetInterval({ from, to, open }: Interval): MathNode {
  return fenced(commas([typeset(from), typeset(to)]), open[0] ? '(' : '[', open[1] ? ')' : ']');
}

function typesetLaw(names: MathNode, distribution: Distribution): MathNode[] {
  const support = distribution.supports.flatMap((interval, i) => [i ? mo('×') : gap('on'), typesetInterval(interval)]);
  if (distribution.kind === 'formula') {
    const symbol = row(mtext(distribution.logarithmic ? 'log\u2009' : ''), typesetName('g'), fenced(names));
    return [symbol, mo('='), typeset(distribution.formula), ...support];
  }
  if (distribution.kind === 'weights') {
    const { weights, shape } = distribution;
    const isShort = shape.length === 1 && weights.length <= 12;
    return [
      names,
      mo('∼'),
      mtext(isShort ? 'weights\u2009' : `${shape.join(' × ')} weights`),
      isShort ? fenced(commas(weights.map(typeset)), '[', ']') : row(),
    ];
  }
  const args = distribution.args.map(({ name, formula }) => row(mtext(name), mo('='), typeset(formula)));
  return [names, mo('∼'), mtext(distribution.family.name), fenced(commas(args)), ...support];
}

const MOST_LINES = 8;

export function typesetStatements(statements: Statement[]): MathNode[] {
  return statements.slice(-MOST_LINES).flatMap((statement) => {
    if (statement.kind === 'transform')
      return [row(typesetName(statement.targets[0].name), mo('='), typeset(statement.formula))];
    if (statement.kind !== 'draw') return [];
    return [row(...typesetLaw(commas(statement.targets.map(({ name }) => typesetName(name))), statement.distribution))];
  });
}

export const typesetConstant = (logMass: number): MathNode =>
  row(typesetName('c'), mo('='), typesetNumber(formatExp(-logMass)));

/** "mean 1.25", "no mean", or nothing if it is not known. */
export function momentInWords(name: string, value: number | null | undefined): string[] {
  return value === undefined ? [] : [value === null ? `no ${name}` : `${name} ${formatNumber(value)}`];
}
