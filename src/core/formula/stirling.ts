// Far out, the factorials of a pmf such as choose(2k, k)/4^k cancel, and take every digit with them. Here its logarithm
// is expanded by Stirling's formula in terms k^p (log k)^q, which then cancel symbolically. The remainders are kept, so the
// result is the same function, and no approximation.
import { factorsIn, primitiveOf, type Expression } from '../functions/primitives';
import type { Factor } from '../functions/record';
import { argumentsOf, call, constant, nodesOf, variable } from '../functions/tree';
import { sum } from '../numerics/doubles';

/** factor × k^power × (log k)^logs × the product of `rest`. */
interface Term {
  factor: number;
  power: number;
  logs: number;
  rest: Expression[];
}

type Series = Term[];
type Line = [slope: number, offset: number];

/** A longer series is left unexpanded, since products of series cost the square of this. */
const MOST_TERMS = 200;

const term = (factor: number, power = 0, logs = 0, ...rest: Expression[]): Term => ({ factor, power, logs, rest });
const unexpanded = (f: Expression): Series => [term(1, 0, 0, f)];

const times = (a: Series, b: Series): Series =>
  a.flatMap((p) => b.map((q) => term(p.factor * q.factor, p.power + q.power, p.logs + q.logs, ...p.rest, ...q.rest)));

const scaled = (a: Series, factor: number): Series => times(a, [term(factor)]);

/** Sums like terms. Those that cancel but for rounding are taken to cancel. */
function collected(series: Series): Series {
  return series.flatMap((first) => {
    if (first.rest.length > 0) return [first];
    const alike = series.filter(
      ({ power, logs, rest }) => power === first.power && logs === first.logs && !rest.length,
    );
    const factors = alike.map(({ factor }) => factor);
    const cancels = Math.abs(sum(factors)) < 2 * Number.EPSILON * sum(factors.map(Math.abs)) || sum(factors) === 0;
    return alike[0] === first && !cancels ? [{ ...first, factor: sum(factors) }] : [];
  });
}

function withWholePower(factor: Factor<Expression>): [Expression, number] | undefined {
  if ('exponent' in factor) return undefined;
  const power =
    typeof factor.power === 'number' ? factor.power : factor.power.kind === 'number' ? factor.power.value : NaN;
  return Number.isInteger(power) ? [factor.base, power] : undefined;
}

class Expansion {
  /** What is found here holds from this k on. Under 16 the factorials are small, and lose no digits. */
  from = 16;
  hasFactorial = false;
  private readonly known = new Map<Expression, Series>();

  constructor(private readonly k: Expression) {}

  /** The factors of f, each with a whole power. Those under an absolute value are wrapped in one of their own. */
  factorsOf(f: Expression, power = 1, isAbsolute = false): [Expression, number][] {
    const node = this.chosen(f);
    const sign = node.kind === 'call' ? primitiveOf(node.op).sign : undefined;
    const factors = sign && (isAbsolute || sign !== 'reversed') ? factorsIn(node)?.map(withWholePower) : undefined;
    if (!factors?.every((factor) => factor !== undefined)) return [[isAbsolute ? this.absolute(node) : node, power]];
    return factors.flatMap(([base, times]) =>
      this.factorsOf(base, power * times, isAbsolute || sign === 'nonnegative'),
    );
  }

  /** The exponent of f = c^(ak + b), if c is negative and a and b are whole, so that its sign alternates or stays. */
  alternating(f: Expression): { size: Expression; exponent: Line } | undefined {
    const [base, power] = argumentsOf(f, 'pow') ?? [];
    const exponent = base?.kind === 'number' && base.value < 0 ? this.lineOf(power) : undefined;
    if (base?.kind !== 'number' || !exponent?.every(Number.isInteger)) return undefined;
    return { size: call('pow', constant(-base.value), power), exponent };
  }

  private absolute(f: Expression): Expression {
    if (f.kind === 'number') return constant(Math.abs(f.value));
    return this.alternating(f)?.size ?? (this.logOfFactor(f) ? f : call('abs', f));
  }

  /** log f, if f is plainly positive. */
  logOf(f: Expression): Series | undefined {
    const factors = this.factorsOf(f).map(([factor, power]) => {
      const log = this.logOfFactor(factor);
      return log && scaled(log, power);
    });
    return factors.every((log) => log !== undefined) ? factors.flat() : undefined;
  }

  expressionOf(series: Series): Expression {
    const raised = (base: Expression, p: number): Expression[] =>
      p === 0 ? [] : [p === 1 ? base : call('pow', base, constant(p))];
    const products = series.map(({ factor, power, logs, rest }) =>
      [...raised(this.k, power), ...raised(call('log', this.k), logs), ...rest].reduce<Expression>(
        (product, next) => call('*', product, next),
        constant(factor),
      ),
    );
    return products.reduce<Expression>((total, next) => call('+', total, next), constant(0));
  }

  private logOfFactor(f: Expression): Series | undefined {
    const line = this.lineOf(f);
    if (line) return this.logOfLine(line);
    const argument = argumentsOf(f, 'gamma')?.[0];
    if (argument) return this.logGamma(argument);
    const [factor] = factorsIn(f) ?? [];
    if (factor && 'exponent' in factor) return this.seriesOf(factor.exponent);
    if (!factor || typeof factor.power === 'number') return undefined;
    const base = this.logOf(factor.base);
    return base && times(this.seriesOf(factor.power), base);
  }

  /** log(ak + b) = log k + log a + r/k + log1pmx(r/k), with r = b/a. */
  private logOfLine([a, b]: Line): Series | undefined {
    if (this.signOf([a, b]) <= 0) return undefined;
    if (a === 0) return [term(Math.log(b))];
    const small = b === 0 ? [] : [term(b / a, -1), ...unexpanded(call('log1pmx', call('/', constant(b / a), this.k)))];
    return [term(1, 0, 1), term(Math.log(a)), ...small];
  }

  /** log Γ(z) = (z - 1/2) log z - z + log(2π)/2 + stirlerr(z). */
  private logGamma(argument: Expression): Series | undefined {
    const line = this.lineOf(argument);
    const log = line && this.logOfLine(line);
    if (!log) return undefined;
    const z = this.seriesOf(argument);
    if (line[0] === 0) return unexpanded(call('lgamma', constant(line[1])));
    this.hasFactorial = true;
    const remainder = unexpanded(call('stirlerr', this.expressionOf(z)));
    return [...times([...z, term(-0.5)], log), ...scaled(z, -1), term(Math.log(2 * Math.PI) / 2), ...remainder];
  }

  private seriesOf(f: Expression): Series {
    const series = this.known.get(f) ?? collected(this.expand(this.chosen(f)) ?? unexpanded(f));
    this.known.set(f, series.length > MOST_TERMS ? unexpanded(f) : series);
    return this.known.get(f) as Series;
  }

  private expand(f: Expression): Series | undefined {
    if (f.kind !== 'call') return [f.kind === 'name' ? term(1, 1) : term(f.value)];
    const [a, b] = f.args;
    switch (f.op) {
      case '+':
        return [...this.seriesOf(a), ...this.seriesOf(b)];
      case 'neg':
        return scaled(this.seriesOf(a), -1);
      case '*': {
        const [p, q] = [this.seriesOf(a), this.seriesOf(b)];
        return p.length * q.length > MOST_TERMS ? undefined : times(p, q);
      }
      case '/':
        return b.kind === 'number' ? scaled(this.seriesOf(a), 1 / b.value) : undefined;
      case 'log':
        return this.logOf(a);
      case 'log1p':
        return this.logOf(call('+', a, constant(1)));
      case 'lgamma':
        return this.logGamma(a);
      default:
        return undefined;
    }
  }

  /** f, or the branch that it takes for every large k. */
  private chosen(f: Expression): Expression {
    if (f.kind !== 'call') return f;
    const [a, b, c] = f.args;
    const test = f.op === 'where' && this.lineOf(a);
    if (test) return this.chosen(this.signOf(test) ? b : c);
    const gap = (f.op === '<' || f.op === 'min' || f.op === 'max') && this.lineOf(call('+', b, call('neg', a)));
    if (!gap) return f;
    const isLess = this.signOf(gap) > 0;
    return f.op === '<' ? constant(Number(isLess)) : this.chosen(isLess === (f.op === 'min') ? a : b);
  }

  private lineOf(f: Expression): Line | undefined {
    const line: Line = [0, 0];
    for (const { factor, power, logs, rest } of this.seriesOf(f)) {
      if (logs > 0 || rest.length > 0 || (power !== 0 && power !== 1) || !Number.isFinite(factor)) return undefined;
      line[1 - power] = factor;
    }
    return line;
  }

  /** The sign for large k. It moves `from` to 16 times the line's zero, where the offset is a small correction. */
  private signOf([slope, offset]: Line): number {
    if (slope !== 0) this.from = Math.max(this.from, 16 * Math.abs(offset / slope));
    return Math.sign(slope || offset);
  }
}

/** A larger formula is left as it is, since shared parts would be walked again and again. */
const MOST_NODES = 300;

/** The same function of the whole number `name`, in a form that keeps its digits up to `end`. */
export function withFactorialsCancelled(g: Expression, name: string, end: number): Expression {
  if (nodesOf(g).length > MOST_NODES) return g;
  const expansion = new Expansion(variable(name));
  const [series, others]: [Series, [Expression, number][]] = [[], []];
  // The signs (-1)^(ak + b) are gathered into one, which is often constant.
  const sign: Line = [0, 0];
  for (const [typed, power] of expansion.factorsOf(g)) {
    const { size: factor = typed, exponent = [0, 0] } = expansion.alternating(typed) ?? {};
    exponent.forEach((c, i) => (sign[i] += power * c));
    const log = expansion.logOf(factor);
    if (log) series.push(...scaled(log, power));
    else others.push([factor, power]);
  }
  const total = collected(series);
  const cancels = expansion.hasFactorial && !total.some(({ power, logs }) => power === 1 && logs === 1);
  if (!cancels || expansion.from >= end) return g;
  if (sign[0] % 2) others.push([call('pow', constant(-1), variable(name)), 1]);
  if (sign[1] % 2) others.push([constant(-1), 1]);
  const far = others.reduce<Expression>(
    (product, [factor, power]) =>
      call(
        power > 0 ? '*' : '/',
        product,
        Math.abs(power) === 1 ? factor : call('pow', factor, constant(Math.abs(power))),
      ),
    call('exp', expansion.expressionOf(total)),
  );
  return call('where', call('<', variable(name), constant(Math.ceil(expansion.from) + 0.5)), g, far);
}
