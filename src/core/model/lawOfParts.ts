// The true law of a variable that is built from independent parts. Each part is tabulated once, so the work grows with
// the number of operations, and with log n for n equal terms.
import { formatCount, listInWords } from '../base/format';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import type { Expression } from '../functions/primitives';
import { call, constant, namesIn, substitute, variable } from '../functions/tree';
import { parameterFormulas } from '../language/resolve';
import { OutOfReach, type Law } from '../laws/common/law';
import { mappingsOf } from '../laws/derived/mapping';
import { transformed } from '../laws/derived/transformLaw';
import { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { combined, extreme, mixed, orderStatistic, repeated } from '../laws/tabulated/arithmetic';
import { PRODUCT, SUM } from '../laws/tabulated/convolution';
import { tabulated, TabulatedLaw } from '../laws/tabulated/tabulatedLaw';
import type { Definition, Reduction } from './definitions';
import { drawsIn } from './fixedLaw';
import { independentParts, INNER, type Part } from './independentParts';
import { fixedPlaceOf, isLong } from './lengths';
import type { Program } from './program';
import { locationAndScale, standardMember } from './standard';

/** Budgets of a few seconds: in statements, and in operations on two tables. */
const [MOST_STATEMENTS, MOST_OPERATIONS] = [300, 60];
/** A drawn length is followed until this much of its mass is left. */
const LENGTH_TAIL = 1e-13;

/** What a name in an expression stands for. Two are independent unless they share a draw. */
interface Source {
  /** A component is "u 0", and a whole vector "u". */
  draws: string[];
  law(): Law;
}

export class LawOfParts {
  private readonly written: Map<string, Formula>;
  private readonly sources = new Map<string, Source>();
  private operations = 0;

  constructor(private readonly program: Program) {
    this.written = new Map(program.bindings);
    const definitions = program.ancestry([program.subject]);
    if (definitions.length > MOST_STATEMENTS) throw new OutOfReach(`it takes more than ${MOST_STATEMENTS} statements`);
    for (const definition of definitions)
      for (const { name } of definition.targets) this.written.set(name, this.formulaOf(definition, name));
  }

  /** Of a variable; of a vector, that of one component. */
  lawOf(formula: Formula): TabulatedLaw {
    const expression = reduce(substitute(formula, this.written));
    const drawsOf = (name: string): string[] => this.sources.get(name)?.draws ?? [];
    const overlap = (a: string, b: string): boolean => a === b || a.startsWith(`${b} `) || b.startsWith(`${a} `);
    const shareADraw = (a: string, b: string): boolean => drawsOf(a).some((x) => drawsOf(b).some((y) => overlap(x, y)));
    const part = independentParts(expression, shareADraw);
    if (part) return this.tabulate(part);
    const names = [...namesIn(expression)];
    const shared = names.filter((a) => names.some((b) => a !== b && shareADraw(a, b)));
    throw new OutOfReach(
      shared.length
        ? `${listInWords(shared.slice(0, 5))} depend on each other`
        : `it is no sum, product or extreme of separate parts in ${listInWords(names.slice(0, 5))}`,
    );
  }

  private tabulate(part: Part): TabulatedLaw {
    if (part.kind === 'name') return tabulated((this.sources.get(part.name) as Source).law());
    if (part.kind === 'function')
      return this.mapped(
        part.inner.kind === 'name' ? (this.sources.get(part.inner.name) as Source).law() : this.tabulate(part.inner),
        part.formula,
      );
    const { operator, parts } = part;
    this.spend(parts.length - 1);
    return parts
      .map((each) => this.tabulate(each))
      .reduce((a, b) =>
        operator === '+' || operator === '*'
          ? combined(a, b, operator === '+' ? SUM : PRODUCT)
          : extreme(a, b, operator === 'max'),
      );
  }

  private mapped(law: Law, formula: Expression): TabulatedLaw {
    const h = mappingsOf(formula, INNER, this.program.subject)(new Map());
    const { curve, error = 0 } = law instanceof TabulatedLaw ? law.parts : {};
    return tabulated(transformed(law, h), error, [...(curve?.breaks ?? law.support).map(h.value), h.value(0), 0]);
  }

  private spend(operations: number): void {
    if ((this.operations += operations) > MOST_OPERATIONS)
      throw new OutOfReach(`it would take more than ${formatCount(MOST_OPERATIONS)} operations on tables`);
  }

  private source(name: string, draws: string[], law: () => Law): Formula {
    if (!this.sources.has(name)) this.sources.set(name, { draws, law });
    return variable(name);
  }

  private drawsBehind(name: string): string[] {
    return this.program.ancestry([name]).flatMap(({ kind, targets }) => (kind === 'draw' ? [targets[0].name] : []));
  }

  private formulaOf(definition: Definition, name: string): Formula {
    const { program, written } = this;
    const unknown = (why: string): Formula =>
      this.source(name, [name, ...this.drawsBehind(name)], () => {
        throw new OutOfReach(why);
      });
    if (definition.kind === 'transform') return substitute(definition.formula, written);
    if (definition.kind === 'list') return unknown(`the components of ${name} differ`);
    if (definition.kind === 'reduction') return this.reduced(definition, unknown);
    const { distribution, targets } = definition;
    if (targets.length > 1) return this.source(name, [targets[0].name], () => program.rootLaw(definition, name));
    const parents = program.variableOf(name).parents;
    if (parents.length === 0) return this.source(name, [name], () => program.rootLaw(definition));
    const member =
      distribution.kind === 'family' &&
      distribution.supports.length === 0 &&
      standardMember(distribution, program.bindings);
    if (!member) return unknown(`the shape of ${name} depends on ${listInWords(parents)}`);
    const values = new Map(
      parameterFormulas(distribution).map((formula, i) => [
        distribution.family.parameters[i].name,
        substitute(formula, written),
      ]),
    );
    const [location, scale] = locationAndScale(distribution.family, values);
    return call(
      '+',
      location,
      call(
        '*',
        scale,
        this.source(name, [name], () => member),
      ),
    );
  }

  private reduced(reduction: Reduction, unknown: (why: string) => Formula): Formula {
    const { program, written } = this;
    const {
      op,
      vector,
      index,
      targets: [{ name }],
    } = reduction;
    const length = program.lengthOf(vector) ?? 1;
    if (op === 'length') return typeof length === 'number' ? constant(length) : substitute(length, written);
    const component = written.get(vector) as Formula;
    if (length === 1) return component;
    const shared = [...namesIn(component)].filter(
      (source) => !program.definitions.has(source) || !isLong(program.lengthOf(source)),
    );
    if (shared.length > 0) return unknown(`the components of ${vector} all depend on ${listInWords(shared)}`);
    const [draws, law] = [this.drawsBehind(name), (): TabulatedLaw => this.lawOf(variable(vector))];
    if (typeof length === 'object')
      return op === 'sum'
        ? this.source(name, draws, () => this.compound(law(), this.lawOf(length)))
        : unknown(`the length of ${vector} is drawn`);
    if (op === 'sum' || op === 'product')
      return this.source(
        name,
        draws,
        () => (this.spend(2 * Math.log2(length)), repeated(law(), length, op === 'sum' ? SUM : PRODUCT)),
      );

    const fixed = index && reduce(substitute(index, written));
    if (fixed && drawsIn([fixed], program.bindings).length > 0) return unknown(`the index in ${name} is drawn`);
    const place =
      op === 'smallest'
        ? 0
        : op === 'largest'
          ? length - 1
          : fixedPlaceOf({ ...reduction, index: fixed }, length, program.bindings);
    if (op === 'component')
      return this.source(
        `${vector}[${place}]`,
        this.drawsBehind(vector).map((draw) => `${draw} ${place}`),
        law,
      );
    const label =
      place === 0 ? `min(${vector})` : place === length - 1 ? `max(${vector})` : `order(${vector}, ${place + 1})`;
    return this.source(label, draws, () => orderStatistic(law(), place + 1, length));
  }

  /** The sum of a drawn number of terms, as a mixture over that number. */
  private compound(term: TabulatedLaw, count: TabulatedLaw): TabulatedLaw {
    if (!count.lattice || count.support[0] < 0) throw new OutOfReach('the length is no whole number from 0 on');
    const most = count.upperQuantile(LENGTH_TAIL);
    this.spend(term.parts.curve ? most : most / 20);
    const sums = [tabulated(DiscreteLaw.of([{ at: 0, mass: 1 }])), term];
    while (sums.length <= most) sums.push(combined(sums[sums.length - 1], term, SUM));
    const ends = count.parts.support.flatMap((n) => term.parts.support.map((x) => PRODUCT.apply(n, x)));
    return mixed(
      sums.map((law, n) => [law, count.massAt(n)]),
      [Math.min(...ends), Math.max(...ends)],
    );
  }
}
