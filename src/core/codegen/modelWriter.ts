// A model's own program, statement by statement.
import { withSpan } from '../base/diagnostics';
import { LIMITS } from '../base/limits';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { call, constant, nodesOf, substitute, variable } from '../functions/tree';
import { formulasOf } from '../language/model';
import { drawsIn } from '../language/resolve';
import { isHidden, type Definition, type Reduction } from '../model/definitions';
import { formulasIn } from '../model/graph';
import { isLong, lengthKey } from '../model/lengths';
import { loopsOf } from '../sampling/conditions';
import { toCode, Unexportable, type Code } from './code';
import { quotedLine } from './header';
import { singleDraw, type Context } from './laws/draws';
import { withQuantiles } from './laws/inversion';
import { jointDraw } from './laws/joint';
import { Block } from './sourceFile';
import { pruned, type Assignment, type Extent, type ModelCode, type Note, type Output, type Total } from './statements';

/** What is to be drawn. */
export interface Task {
  definitions: Definition[];
  wanted: string[];
  /** Whether only the subject is wanted, and of a vector only one component. */
  isForSubject: boolean;
  /** The variables that are drawn from a table of their own law, and not from their parts. */
  tabled: Map<Definition, Code>;
}

/** Says which statement could not be written. */
export class Stuck extends Error {
  constructor(
    readonly definition: Definition,
    readonly reason: Unexportable,
  ) {
    super(reason.message);
  }
}

const nameOf = ({ targets }: Definition): string => targets[0].name;
const isTotal = (each: Definition): each is Reduction & { op: Total['op'] } =>
  each.kind === 'reduction' && /^(sum|product|smallest|largest)$/.test(each.op);

/** These give NaN for NaN in every language. A comparison, min, max or a power may not. */
const CARRIES_NAN = /^([-+*/]|neg|abs|floor|exp|expm1|log|log1p|a?(sin|cos|tan)h?)$/;

/** A vectorised language holds about this many values in one array, which then stays in cache. */
const BATCH = 2 ** 16;

export class ModelWriter {
  private readonly block: Block;
  private readonly left: Set<Definition>;
  private readonly extents = new Map<string, Extent>();
  private readonly noted = new Set<number>();
  private readonly levels: Map<string, number>;
  private readonly hidesNaN: boolean;
  private chance = 1;

  constructor(
    private readonly context: Context,
    private readonly task: Task,
  ) {
    const { program, file } = context;
    this.block = new Block((wanted) => file.names.variable(wanted));
    this.levels = loopsOf(program);
    // A joint formula may start the draw again, so it comes first. Each condition comes as early as it can.
    const rank = (each: Definition): number =>
      each.targets.length > 1
        ? -1
        : 2 * this.levelOf(each) + Number(each.kind === 'transform' && each.isCondition === true);
    this.left = new Set(task.definitions.toSorted((a, b) => rank(a) - rank(b)));
    this.hidesNaN = task.definitions.some((each) => this.mayHideNaN(each));
  }

  /** `chance` is that of the model's conditions, and `drawnLength` is a typical one. */
  write(chance: number, drawnLength: number): ModelCode {
    const { program } = this.context;
    for (const definition of this.left) {
      const isVector = isLong(program.lengthOf(nameOf(definition))) && definition.kind !== 'list';
      const isLoop = isVector || (isTotal(definition) && isLong(program.lengthOf(definition.vector)));
      if (isLoop && !this.task.tabled.has(definition)) this.writeVectors(definition);
      else this.writing(definition, this.block, () => this.writeScalar(definition));
    }
    const outputs = this.task.wanted.map((name) => this.outputOf(name));
    const lengths = [...this.extents.values()].map(({ length }) =>
      length.kind === 'number' ? length.value : drawnLength,
    );
    return {
      body: pruned(this.block.statements, new Set(outputs.map(({ name }) => name))),
      outputs,
      batch: Math.max(16, Math.floor(BATCH / Math.max(1, ...lengths.map((length) => length / 4)))),
      trials: Math.min(BATCH, Math.ceil(1 / (chance * this.chance))),
    };
  }

  /** A vector that is wanted alone gives its first component. */
  private outputOf(wanted: string): Output {
    const [name, length] = [this.identifier(wanted), this.context.program.lengthOf(wanted)];
    if (!isLong(length)) return { name };
    if (!this.task.isForSubject) return { name, length: length as number };
    const first = this.block.fresh(`first ${wanted}`);
    this.block.add({
      kind: 'pick',
      name: first,
      extent: this.extentOf(wanted),
      vector: name,
      place: constant(0),
      isSorted: false,
    });
    return { name: first };
  }

  private levelOf(definition: Definition): number {
    return this.levels.get(nameOf(definition)) ?? this.context.program.definitions.conditions.length;
  }

  private identifier(name: string): string {
    return (this.context.values.get(name) as { name: string }).name;
  }

  private code(formula: Formula): Code {
    return withQuantiles(this.context.file, substitute(formula, this.context.values));
  }

  private mayHideNaN(each: Definition): boolean {
    if (each.kind === 'reduction') return each.op !== 'sum' && each.op !== 'product';
    if (each.kind === 'transform' && each.isCondition) return true;
    return formulasIn(each).some(
      (formula) =>
        formula.kind === 'call' &&
        nodesOf(reduce(substitute(formula, this.context.values))).some(
          (node) =>
            node.kind === 'call' &&
            !CARRIES_NAN.test(String(node.op)) &&
            !(node.op === 'pow' && node.args[1].kind === 'number' && node.args[1].value !== 0),
        ),
    );
  }

  /** Whether it is NaN where a drawn parameter leaves its range, and a later statement might hide that. */
  private needsCheck(each: Definition): boolean {
    const mayFail =
      each.kind === 'draw' &&
      !this.task.tabled.has(each) &&
      this.context.program.parentsOf(each).length > 0 &&
      drawsIn(formulasOf(each.distribution), this.context.program.bindings, [nameOf(each)]).length > 0;
    if (mayFail) this.context.file.notes.add('A drawn parameter that leaves its range makes that draw NaN.');
    return (
      mayFail &&
      this.hidesNaN &&
      (!this.task.isForSubject || nameOf(each) !== this.task.wanted[0] || this.levels.has(nameOf(each)))
    );
  }

  private writing(definition: Definition, block: Block, work: () => void): void {
    const { span } =
      this.context.program.model.statements.findLast((each) => each.span.start <= definition.span.start) ?? definition;
    if (
      !this.noted.has(span.start) &&
      definition.kind !== 'reduction' &&
      (!isHidden(nameOf(definition)) || span === definition.span)
    ) {
      this.noted.add(span.start);
      block.add({ kind: 'note', text: quotedLine(this.context.program.model.text.slice(span.start, span.end)) });
    }
    this.left.delete(definition);
    try {
      withSpan(definition.span, work);
    } catch (error) {
      throw error instanceof Unexportable ? new Stuck(definition, error) : error;
    }
  }

  private valueOf(definition: Definition & { kind: 'draw' | 'transform' }): Code {
    if (definition.kind === 'transform') return this.code(definition.formula);
    // The two models of one file share their procedures.
    const { program, file, values } = this.context;
    const key = JSON.stringify([
      nameOf(definition),
      ...program.parentsOf(definition).map((parent) => values.get(parent)),
    ]);
    return file.shared(key, () => singleDraw(this.context, definition, this.task.definitions.length === 1));
  }

  private writeScalar(definition: Definition): void {
    const { block } = this;
    const [name, tabled] = [this.identifier(nameOf(definition)), this.task.tabled.get(definition)];
    if (tabled) block.assign(name, tabled);
    else if (definition.kind === 'reduction') this.writeReduction(definition, name);
    else if (definition.kind === 'list') {
      const entries = definition.entries.map((entry) => block.short(this.code(entry)));
      if (entries.length > 1) block.add({ kind: 'list', name, entries });
      else block.assign(name, entries[0]);
    } else if (definition.kind === 'draw' && definition.targets.length > 1)
      this.chance *= jointDraw(this.context, block, definition);
    else if (definition.kind === 'transform' && definition.isCondition)
      block.add({ kind: 'given', test: block.short(this.valueOf(definition)) });
    else {
      const value = block.assign(name, this.valueOf(definition));
      if (this.needsCheck(definition)) block.add({ kind: 'fault', test: call('isnan', value) });
    }
  }

  /** A whole number within some limits, or else a fault. A vectorised language goes on, so it needs a harmless value there. */
  private checked(wanted: string, formula: Formula, least: number, most: Formula): Formula {
    const { block } = this;
    const value = block.set(wanted, toCode(formula));
    const test = toCode(
      call(
        'and',
        call('and', call('<=', constant(least), value), call('<=', value, most)),
        call('==', value, call('floor', value)),
      ),
    );
    if (test.kind === 'number' && test.value) return value;
    this.context.file.notes.add('A drawn length or index that leaves its range makes that draw NaN.');
    block.add({ kind: 'fault', test, isNegated: true });
    return this.context.file.language.isVectorised
      ? block.set(wanted, call('where', call('holds', test), value, constant(least)))
      : value;
  }

  private extentOf(vector: string): Extent {
    const { program, values } = this.context;
    const typed = program.lengthOf(vector) ?? 1;
    const extent = this.extents.get(lengthKey(typed)) ?? {
      length:
        typeof typed === 'number'
          ? constant(typed)
          : toCode(this.checked(`${vector} length`, substitute(typed, values), 0, constant(LIMITS.drawnLength))),
      owners: typeof typed === 'number' ? '' : this.block.fresh(`${vector} owner`),
    };
    this.extents.set(lengthKey(typed), extent);
    return extent;
  }

  private requireComponents({ least }: Reduction, { length }: Extent): void {
    if (least > 0 && length.kind !== 'number')
      this.block.add({ kind: 'fault', test: call('<', length, constant(least)) });
  }

  private writeReduction(reduction: Reduction, name: string): void {
    const { block, context } = this;
    const [{ op, index = constant(0) }, extent, vector] = [
      reduction,
      this.extentOf(reduction.vector),
      this.identifier(reduction.vector),
    ];
    this.requireComponents(reduction, extent);
    if (op === 'length')
      return void (context.values as Map<string, Formula>).set(nameOf(reduction), extent.length as Formula);
    const fromZero = call('-', substitute(index, context.values), constant(Number(op === 'order')));
    const place =
      reduction.index && toCode(this.checked('place', fromZero, 0, call('-', extent.length as Formula, constant(1))));
    if (place && isLong(context.program.lengthOf(reduction.vector)))
      block.add({ kind: 'pick', name, extent, vector, place, isSorted: op === 'order' });
    else block.assign(name, variable(vector));
  }

  /** One loop takes all the vectors of this length whose parts are ready, and their totals. */
  private writeVectors(first: Definition): void {
    const {
      block,
      left,
      context: { program },
    } = this;
    const vectorOf = (each: Definition): string => (isTotal(each) ? each.vector : nameOf(each));
    const keyOf = (each: Definition): string => lengthKey(program.lengthOf(vectorOf(each)));
    const extent = this.extentOf(vectorOf(first));
    const [inner, totals, reductions, checks] = [
      new Block(block.fresh),
      [] as Total[],
      new Set<Definition>(),
      [] as string[],
    ];
    for (const each of left) {
      const parents = program.parentsOf(each).map((parent) => program.definitionOf(parent));
      const fits =
        each.kind !== 'list' &&
        keyOf(each) === keyOf(first) &&
        this.levelOf(each) === this.levelOf(first) &&
        !this.task.tabled.has(each);
      if (each !== first && (!fits || parents.some((parent) => left.has(parent) || reductions.has(parent)))) continue;
      const name = this.identifier(nameOf(each));
      this.writing(each, inner, () => {
        if (isTotal(each)) {
          this.requireComponents(each, extent);
          reductions.add(each);
          return void totals.push({ name, op: each.op, vector: this.identifier(each.vector) });
        }
        inner.assign(name, this.valueOf(each as Definition & { kind: 'draw' | 'transform' }));
        if (!this.needsCheck(each)) return;
        checks.push(block.fresh(`${nameOf(each)} check`));
        totals.push({ name: checks[checks.length - 1], op: 'sum', vector: name });
      });
    }
    block.add({ kind: 'vectors', extent, body: inner.statements as (Assignment | Note)[], totals, stored: [] });
    for (const check of checks) block.add({ kind: 'fault', test: call('isnan', variable(check)) });
  }
}
