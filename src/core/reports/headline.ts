// The model, typeset.
import { formatCount, formatEarned, formatExp } from '../base/format';
import {
  commas,
  fenced,
  mo,
  mtext,
  row,
  typeset,
  typesetFactor,
  typesetName,
  typesetNumber,
  type MathNode,
} from '../formula/typeset';
import { substitute, variable } from '../functions/tree';
import type { Column, Distribution, MemberChoice, Multivariate, Statement, WrittenInterval } from '../language/model';

const gap = (word: string): MathNode => mtext(`\u2003${word}\u2002`);

function typesetInterval({ from, to, open }: WrittenInterval): MathNode {
  return fenced(commas([typeset(from), typeset(to)]), open[0] ? '(' : '[', open[1] ? ')' : ']');
}

function typesetColumn(column: Column): MathNode {
  if ('file' in column) return mtext(`“${column.file}”`);
  const { entries } = column;
  return entries.length > 8
    ? mtext(`${formatCount(entries.length)} numbers`)
    : fenced(commas(entries.map(typeset)), '[', ']');
}

function typesetChoice(choice: MemberChoice): MathNode[] {
  if ('column' in choice) return [gap('fit to'), typesetColumn(choice.column)];
  return [gap('with'), commas(choice.facts.map(({ word, formula }) => row(mtext(word), mo('='), typeset(formula))))];
}

function typesetLaw(names: MathNode, distribution: Distribution, letter = 'g', own = ''): MathNode[] {
  const support = distribution.supports.flatMap((interval, i) => [i ? mo('×') : gap('on'), typesetInterval(interval)]);
  if (distribution.kind === 'formula') {
    const symbol = row(mtext(distribution.logarithmic ? 'log\u2009' : ''), typesetName(letter), fenced(names));
    return [symbol, mo('='), typeset(distribution.formula), ...support];
  }
  if (distribution.kind === 'cdf')
    return [row(typesetName('F'), fenced(names)), mo('='), typeset(distribution.formula), ...support];
  if (distribution.kind === 'quantile') {
    return [
      row(typesetName('Q'), fenced(typesetName('p'))),
      mo('='),
      typeset(substitute(distribution.formula, new Map([[own, variable('p')]]))),
      ...support,
    ];
  }
  if (distribution.kind === 'mixture') {
    const terms = distribution.parts.flatMap(({ weight, law }, i) => [
      i ? mo('+') : row(),
      typesetFactor(weight),
      mtext('\u2009'),
      ...typesetLaw(names, law, 'q'),
    ]);
    return [...(letter === 'g' ? [names, mo('∼')] : []), ...terms, ...support];
  }
  if (distribution.kind === 'numbers') {
    const { form, columns, smooth } = distribution;
    const [first, second] = columns.map(typesetColumn);
    const rest = second
      ? [gap(form === 'histogram' ? 'edges' : 'at'), second]
      : smooth
        ? [gap(smooth.width ? 'smoothed by' : 'smoothed'), smooth.width ? typeset(smooth.width) : row()]
        : [];
    return [names, mo('∼'), mtext(`${form}\u2002`), first, ...rest, ...support];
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
  if (distribution.kind !== 'family') return [];
  const { choice } = distribution;
  const args = (choice?.typed.flatMap((each) => each ?? []) ?? distribution.args).map(({ name, formula }) =>
    formula.kind === 'name' && formula.name === name ? typeset(formula) : row(mtext(name), mo('='), typeset(formula)),
  );
  return [
    ...(letter === 'g' ? [names, mo('∼')] : []),
    mtext(distribution.family.name),
    ...(args.length > 0 ? [fenced(commas(args))] : []),
    ...(choice ? typesetChoice(choice) : []),
    ...support,
  ];
}

function typesetMultivariate({ family, targets, size, args }: Multivariate): MathNode {
  const list = (items: MathNode[]): MathNode => fenced(commas(items), '[', ']');
  const nested = (items: MathNode[]): MathNode =>
    items.length === 1
      ? items[0]
      : list(
          items.length === size
            ? items
            : Array.from({ length: size }, (_, i) => list(items.slice(i * size, (i + 1) * size))),
        );
  return row(
    commas(targets.map(({ name }) => typesetName(name))),
    targets.length < size ? list([typesetNumber(String(size))]) : row(),
    mo('∼'),
    mtext(family),
    fenced(commas(args.map((entries) => nested(entries.map(typeset))))),
  );
}

const MOST_LINES = 8;

export function typesetStatements(statements: Statement[]): MathNode[] {
  return statements.slice(-MOST_LINES).flatMap((statement) => {
    if (statement.kind === 'transform')
      return [row(typesetName(statement.targets[0].name), mo('='), typeset(statement.formula))];
    if (statement.kind === 'function')
      return [
        row(
          typesetName(statement.target.name),
          fenced(commas(statement.parameters.map(typesetName))),
          mo('='),
          typeset(statement.formula),
        ),
      ];
    if (statement.kind === 'given') return [row(mtext('given\u2002'), typeset(statement.formula))];
    if (statement.kind === 'correlate') {
      const names = commas(statement.variables.map(({ name }) => typesetName(name)));
      return [row(mtext('rank correlation'), fenced(names), mo('='), typeset(statement.value))];
    }
    if (statement.kind === 'multivariate') return [typesetMultivariate(statement)];
    if (statement.kind !== 'draw') return [];
    const { targets, length, distribution, method } = statement;
    const names = row(
      commas(targets.map(({ name }) => typesetName(name))),
      length ? fenced(typeset(length), '[', ']') : row(),
    );
    const source = method?.name === 'ziggurat' ? 'tail from\u2002' : 'from\u2002';
    return [
      row(...typesetLaw(names, distribution, 'g', targets[0].name)),
      ...(method?.proposal ? [row(mtext(source), ...typesetLaw(names, method.proposal, 'q', targets[0].name))] : []),
    ];
  });
}

export const typesetConstant = (logMass: number): MathNode =>
  row(typesetName('c'), mo('='), typesetNumber(formatExp(-logMass)));

/** "mean 1.25", "no mean", or nothing if it is not known. */
export function momentInWords(name: string, value: number | null | undefined, error = 0): string[] {
  return value === undefined
    ? []
    : [value === null ? `no ${name}` : `${name} ${formatEarned(value, value ? error : 0, 6)}`];
}
