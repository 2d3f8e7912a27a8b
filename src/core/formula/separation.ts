// A formula as Σ c_k t_k(x), where each t_k holds x alone and no c_k holds it. For a log density in x, the t_k are the
// sufficient statistics of an exponential family, and the c_k its natural parameters.
import { add, apply, divide, multiply, negate, ONE, power } from '../functions/algebra';
import { Interner } from '../functions/identity';
import type { Expression } from '../functions/primitives';
import { argumentsOf, constant, fold, isConstant, variable } from '../functions/tree';

type E = Expression;

/** From each t_k to its c_k. */
export type Terms = Map<E, E>;

/** With more, the formula is no family that is of use. */
const MOST_TERMS = 8;

interface Part {
  hasX: boolean;
  hasOthers: boolean;
  /** Of the part, and of the logarithm of its size. Either is left out if x and the others do not come apart in it. */
  terms?: Terms;
  logTerms?: Terms;
}

const logOfSize = (a: E): E => apply('log', apply('abs', a));

export class Separation {
  private readonly interner = new Interner<(E & { kind: 'call' })['op']>();
  private readonly x: E;
  /** log |x| and log |1 - x|. */
  readonly logOfX: E;
  readonly logOfRest: E;

  constructor(private readonly name: string) {
    this.x = variable(name);
    this.logOfX = this.interner.intern(logOfSize(this.x));
    this.logOfRest = this.interner.intern(logOfSize(apply('+', ONE, negate(this.x))));
  }

  /** Without the term that does not hold x. */
  termsOf(formula: E): Terms | undefined {
    const { terms } = fold(formula, (node, args: Part[]) => this.partOf(node, args));
    return terms && new Map([...terms].filter(([t, c]) => this.powerIn(t) !== 0 && !isConstant(c, 0)));
  }

  monomial(p: number): E {
    return this.interner.intern(p === 0 ? ONE : apply('pow', this.x, constant(p)));
  }

  /** The p of x^p. */
  powerIn(t: E): number | undefined {
    const [base, p] = argumentsOf(t, 'pow') ?? [];
    return isConstant(t, 1) ? 0 : base?.kind === 'name' && p.kind === 'number' ? p.value : undefined;
  }

  private single(t: E, c: E): Terms {
    return new Map([[this.interner.intern(t), c]]);
  }

  private sum(a?: Terms, b?: Terms): Terms | undefined {
    if (!a || !b) return undefined;
    const total = new Map(a);
    for (const [t, c] of b) total.set(t, total.has(t) ? add(total.get(t) as E, c) : c);
    return total.size > MOST_TERMS ? undefined : total;
  }

  private product(a?: Terms, b?: Terms): Terms | undefined {
    if (!a || !b) return undefined;
    const times = (s: E, t: E): E => {
      const [p, q] = [s, t].map((each) => this.powerIn(each));
      return p === undefined || q === undefined ? multiply(s, t) : this.monomial(p + q);
    };
    const all = [...a].flatMap(([s, c]) => [...b].map(([t, d]) => this.single(times(s, t), multiply(c, d))));
    return all.reduce<Terms | undefined>((total, each) => this.sum(total, each), new Map());
  }

  private scaled(terms: Terms | undefined, factor: E): Terms | undefined {
    return this.product(terms, this.single(ONE, factor));
  }

  private raised(base: Terms | undefined, n: number): Terms | undefined {
    if (!base || !Number.isInteger(n)) return undefined;
    if (base.size > 1)
      return n > 1 && n < MOST_TERMS ? this.product(base, n > 2 ? this.raised(base, n - 1) : base) : undefined;
    const [[t, c]] = base;
    const p = this.powerIn(t);
    return this.single(
      p === undefined ? power(t, constant(n)) : this.monomial(p * n),
      n === -1 ? divide(ONE, c) : power(c, constant(n)),
    );
  }

  /** Of c x^p, or of 1 - x. */
  private logOf(terms: Terms | undefined): Terms | undefined {
    const [[t, c] = []] = terms ?? [];
    const p = terms?.size === 1 && t ? this.powerIn(t) : undefined;
    if (c && p !== undefined) return this.sum(this.single(this.logOfX, constant(p)), this.single(ONE, logOfSize(c)));
    const has = (p: number, value: number): boolean => isConstant(terms?.get(this.monomial(p)) ?? this.x, value);
    return terms?.size === 2 && has(0, 1) && has(1, -1) ? this.single(this.logOfRest, ONE) : undefined;
  }

  private ofCall({ op, args }: E & { kind: 'call' }, [a, b]: Part[]): Pick<Part, 'terms' | 'logTerms'> {
    const minus = (terms?: Terms): Terms | undefined => this.scaled(terms, constant(-1));
    switch (op) {
      case '+':
        return { terms: this.sum(a.terms, b.terms) };
      case 'neg':
        return { terms: minus(a.terms), logTerms: a.logTerms };
      case 'abs':
        return { logTerms: a.logTerms };
      case '*':
        return { terms: this.product(a.terms, b.terms), logTerms: this.sum(a.logTerms, b.logTerms) };
      case '/':
        return {
          terms: this.product(a.terms, this.raised(b.terms, -1)),
          logTerms: this.sum(a.logTerms, minus(b.logTerms)),
        };
      case 'pow':
        return {
          terms: this.raised(a.terms, args[1].kind === 'number' ? args[1].value : NaN),
          logTerms: this.product(a.logTerms, b.terms),
        };
      case 'exp':
        return { logTerms: a.terms };
      case 'log':
        return { terms: a.logTerms };
      case 'log1p':
        return { terms: this.logOf(this.sum(this.single(ONE, ONE), a.terms)) };
      default:
        return {};
    }
  }

  private partOf(node: E, args: Part[]): Part {
    const isX = node.kind === 'name' && node.name === this.name;
    const hasX = isX || args.some((arg) => arg.hasX);
    const hasOthers = (node.kind === 'name' && !isX) || args.some((arg) => arg.hasOthers);
    if (!hasX) return { hasX, hasOthers, terms: this.single(ONE, node), logTerms: this.single(ONE, logOfSize(node)) };
    const found = node.kind === 'call' ? this.ofCall(node, args) : { terms: this.single(this.monomial(1), ONE) };
    const alone = (t: E): Terms | undefined => (hasOthers ? undefined : this.single(t, ONE));
    return {
      hasX,
      hasOthers,
      terms: found.terms ?? alone(node),
      logTerms: found.logTerms ?? this.logOf(found.terms) ?? alone(logOfSize(node)),
    };
  }
}
