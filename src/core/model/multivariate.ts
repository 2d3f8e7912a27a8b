// A multivariate family, written out as draws of one variable each.
import { Refusal } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { familyNamed } from '../families';
import type { Family } from '../families/family';
import type { Formula } from '../functions';
import { labelOf, newIdentity } from '../functions/identity';
import { call, constant, variable } from '../functions/tree';
import { isChain } from '../language/methods';
import type { Distribution, Draw, Multivariate, Named, Transform } from '../language/model';
import { constantValue, drawsIn, type Bindings } from '../language/resolve';
import { choleskyOf, ROUNDING } from '../numerics/matrices';

const total = (terms: Formula[]): Formula => terms.reduce((a, b) => call('+', a, b));

class Writer {
  readonly statements: (Draw | Transform)[] = [];

  constructor(
    readonly source: Multivariate,
    readonly bindings: Bindings,
  ) {}

  law(name: string, ...values: Formula[]): Distribution {
    const family = familyNamed(name) as Family;
    const args = values.map((formula, i) => ({
      name: family.parameters[i].name,
      formula: { ...formula, span: formula.span ?? this.source.span },
    }));
    return { kind: 'family', family, args, supports: [], span: this.source.span };
  }

  draw(target: Named, distribution: Distribution, marginal?: Distribution): Formula {
    this.statements.push({ kind: 'draw', targets: [target], distribution, marginal, span: this.source.span });
    return variable(target.name);
  }

  hidden(i: number, distribution: Distribution): Formula {
    const { name, span } = this.source.targets[i];
    return this.draw({ name: newIdentity(`the draw behind ${labelOf(name)}`), span }, distribution);
  }

  define(i: number, formula: Formula, marginal?: Distribution): void {
    this.statements.push({
      kind: 'transform',
      targets: [this.source.targets[i]],
      formula,
      marginal,
      span: this.source.span,
    });
  }

  value(formula: Formula, what: string): number {
    const value = constantValue(formula, this.bindings, what);
    if (Number.isFinite(value)) return value;
    throw new Refusal(`${what} must be finite`, formula.span);
  }
}

/** A chain needs the joint density, whose exponent is -|L⁻¹(x - mean)|²/2. */
function writeNormalFormula(writer: Writer, means: Formula[], lower: number[][]): void {
  const { targets, method, span } = writer.source;
  if (lower.some((row, i) => row[i] === 0))
    throw new Refusal('this covariance is singular, so the law has no density for a chain to move on', span);
  const scores: Formula[] = [];
  lower.forEach((row, i) => {
    const earlier = scores.flatMap((z, j) => (row[j] === 0 ? [] : [call('*', constant(row[j]), z)]));
    scores.push(call('/', call('-', variable(targets[i].name), total([means[i], ...earlier])), constant(row[i])));
  });
  const formula = call('*', constant(-0.5), total(scores.map((z) => call('pow', z, constant(2)))));
  writer.statements.push({
    kind: 'draw',
    targets,
    distribution: { kind: 'formula', formula, discrete: false, logarithmic: true, supports: [], span },
    marginals: lower.map((row, i) => writer.law('Normal', means[i], constant(Math.hypot(...row)))),
    method,
    span,
  });
}

function writeNormal(writer: Writer, [means, entries]: Formula[][]): void {
  const { span, method } = writer.source;
  const matrix = means.map((_, i) =>
    means.map((_, j) => writer.value(entries[i * means.length + j], 'an entry of the covariance')),
  );
  matrix.forEach((row, i) =>
    row.forEach((entry, j) => {
      if (Math.abs(entry - matrix[j][i]) <= ROUNDING * Math.abs(entry)) return;
      const pair = `row ${i + 1}, column ${j + 1} is ${formatNumber(entry)}, but row ${j + 1}, column ${i + 1} is ${formatNumber(matrix[j][i])}`;
      throw new Refusal(`a covariance must be symmetric: ${pair}`, entries[i * means.length + j].span ?? span);
    }),
  );
  const lower = choleskyOf(matrix);
  if (!lower)
    throw new Refusal(
      'this covariance has a negative eigenvalue, so no law has it: it must be positive semidefinite',
      span,
    );
  if (method) return writeNormalFormula(writer, means, lower);
  const normals: Formula[] = [];
  means.forEach((mean, i) => {
    normals.push(writer.hidden(i, writer.law('Normal', constant(0), constant(1))));
    const terms = normals.flatMap((z, j) => (lower[i][j] === 0 ? [] : [call('*', constant(lower[i][j]), z)]));
    writer.define(
      i,
      total([mean, ...terms]),
      matrix[i][i] > 0 ? writer.law('Normal', mean, constant(Math.sqrt(matrix[i][i]))) : undefined,
    );
  });
}

/** By breaking a stick: each share of what is left is a beta. */
function writeDirichlet(writer: Writer, [shapes]: Formula[][]): void {
  for (const shape of shapes)
    if (drawsIn([shape], writer.bindings).length === 0 && !(writer.value(shape, 'a shape of Dirichlet') > 0))
      throw new Refusal('a shape of Dirichlet must be positive', shape.span);
  let left: Formula = constant(1);
  shapes.forEach((shape, i) => {
    const share =
      i < shapes.length - 1 ? writer.hidden(i, writer.law('Beta', shape, total(shapes.slice(i + 1)))) : constant(1);
    writer.define(i, call('*', left, share), writer.law('Beta', shape, total(shapes.toSpliced(i, 1))));
    left = call('*', left, call('-', constant(1), share));
  });
}

/** Each count is a binomial of the trials that are left. */
function writeMultinomial(writer: Writer, [[trials], chances]: Formula[][]): void {
  if (drawsIn(chances, writer.bindings).length === 0) {
    const values = chances.map((chance) => writer.value(chance, 'a probability of Multinomial'));
    const [negative, whole] = [values.findIndex((value) => value < 0), values.reduce((a, b) => a + b)];
    if (negative >= 0) throw new Refusal('a probability of Multinomial must not be negative', chances[negative].span);
    if (Math.abs(whole - 1) > 1e-9)
      throw new Refusal(
        `the probabilities of Multinomial must sum to 1, but they sum to ${formatNumber(whole, 10)}`,
        writer.source.span,
      );
  }
  let left = trials;
  chances.forEach((chance, i) => {
    const rest = total(chances.slice(i));
    const marginal = writer.law('Binomial', trials, call('/', chance, total(chances)));
    if (i === chances.length - 1) return writer.define(i, left, marginal);
    const share = call('where', call('==', chance, constant(0)), constant(0), call('/', chance, rest));
    left = call('-', left, writer.draw(writer.source.targets[i], writer.law('Binomial', left, share), marginal));
  });
}

const WRITERS = { MultivariateNormal: writeNormal, Dirichlet: writeDirichlet, Multinomial: writeMultinomial };

export function statementsOfMultivariate(statement: Multivariate, bindings: Bindings): (Draw | Transform)[] {
  const { targets, size, span, family, method } = statement;
  if (method && (family !== 'MultivariateNormal' || !isChain(method.name)))
    throw new Refusal(
      family === 'MultivariateNormal'
        ? `"using ${method.name}" cannot draw this law: leave it out, or use a Markov chain such as gibbs`
        : `${family} is drawn a variable at a time, and takes no "using": for a chain, write the joint formula of all but the last variable`,
      method.span,
    );
  if (targets.length < size) {
    const [vector] = targets;
    const parts = Array.from({ length: size }, (_, i) => ({ ...vector, name: newIdentity(`${vector.name}[${i}]`) }));
    const formula: Formula = { ...call('list', ...parts.map(({ name }) => variable(name))), span };
    return [
      ...statementsOfMultivariate({ ...statement, targets: parts }, bindings),
      { kind: 'transform', targets: [vector], formula, span },
    ];
  }
  const writer = new Writer(statement, bindings);
  WRITERS[statement.family](writer, statement.args);
  const together = targets.map(({ name }) => name);
  return writer.statements.map((each) => ({ ...each, together }));
}
