// Lowers a model to one column program, which draws a block at a time.
import { Refusal, withSpan } from '../base/diagnostics';
import { LIMITS } from '../base/limits';
import type { Chain } from '../chains/chain';
import { labelOf } from '../functions/identity';
import { substitute } from '../functions/tree';
import { mapStep } from '../kernel/formulas';
import type { Column } from '../kernel/loops';
import { valuesOf, withColumns } from '../kernel/memory';
import { inStream, type Key } from '../kernel/random';
import type { Sampler } from '../kernel/sampler';
import { sequence } from '../kernel/sequence';
import { samplerOf, wrapped, type Step } from '../kernel/steps';
import type { Draw } from '../language/model';
import { drawsIn } from '../language/resolve';
import type { Definition, Reduction } from '../model/definitions';
import { checkCount, checkLength, fixedPlaceOf, isLong } from '../model/lengths';
import type { Graph } from '../model/graph';
import { ConditionLoop, loopsOf } from './conditions';
import { componentStep, drawnReduction, fixedReduction } from './reductions';
import type { MethodChoice, Setup } from './setup';
import { drawStep, listStep, transformStep } from './statements';

interface Focus {
  draw?: Draw;
  /** For that statement. With none, it takes the quickest way like the others, unless it has a "using". */
  choice?: MethodChoice;
  layers?: number;
  /** The conditions to meet: all of the model's, unless there are none here. */
  conditions?: string[];
  /** Whether it is a short run that follows no "using". */
  isAudit?: boolean;
  /** Takes the place of every statement's own method. */
  stepOf?(draw: Draw): Step;
}

export class Drawing {
  /** "x", or "x[0]", "x[1]", ... for a vector. */
  readonly labels: string[] = [];
  /** Of the statement in focus. */
  setup: Setup | undefined;
  readonly chains: Chain[] = [];
  private direct: Sampler | undefined;
  private readonly steps = new Map<Definition, Step>();
  private readonly places: Map<string, number>;
  private readonly loops: ConditionLoop[] = [];
  private readonly whole: Step;

  /** Unless `everyComponent`, only the first component of a vector is drawn. */
  constructor(
    private readonly graph: Graph,
    wanted: string[],
    private readonly focus: Focus,
    everyComponent = false,
  ) {
    this.places = new Map([...graph.definitions.keys()].map((name, i) => [name, i]));
    const statements = graph.statementsFor(wanted, focus.conditions);
    for (const definition of statements)
      this.steps.set(
        definition,
        this.withOwnStream(
          definition,
          withSpan(definition.span, () => this.stepOf(definition)),
        ),
      );

    // Each step that makes scalars, with the variable that says in which condition's loop it belongs.
    const scalars = statements.flatMap((definition) => {
      const [{ name }] = definition.targets;
      return isLong(graph.lengthOf(name)) ? [] : [{ name, step: this.steps.get(definition) as Step }];
    });
    const outputs = wanted.flatMap((name) => {
      const length = graph.lengthOf(name);
      if (typeof length === 'object')
        throw new Refusal(
          `${name} has a drawn length, so it can only be reduced, as in "total = sum(${name})"`,
          graph.definitionOf(name).span,
        );
      if (!isLong(length)) return (this.labels.push(name), [name]);
      const vector = this.vectorStep(name);
      return Array.from({ length: everyComponent ? (length ?? 1) : 1 }, (_, i) => {
        const column = `${name} ${i}`;
        this.labels.push(everyComponent ? `${name}[${i}]` : name);
        scalars.push({ name, step: componentStep(column, vector, i) });
        return column;
      });
    });
    this.whole = this.conditioned(scalars, outputs);
  }

  /** A column for each label, as views that hold until anything more is drawn on this thread. */
  draw(key: Key, count: number): Float64Array[] {
    return withColumns(this.labels.length, (columns) => {
      this.fill(key, count, columns);
      return columns.map((column) => valuesOf(column, count));
    });
  }

  /** The same, into columns of the caller's. */
  fill(key: Key, count: number, columns: Column[]): void {
    this.whole.stage(key, count, [], columns);
  }

  /** A sampler for the one variable that is wanted. If it is drawn directly, it also counts its method's outcomes. */
  sampler(isDirect: boolean): Sampler {
    const { direct, loops, focus } = this;
    if (!isDirect || !direct || !focus.draw) {
      const takeCounts = () => ({ outcomes: Object.assign({}, ...loops.map((loop) => loop.takeCounts())), trials: {} });
      return { ...samplerOf(this.whole), takeCounts };
    }
    const stream = this.streamOf(focus.draw);
    return stream === 0
      ? direct
      : {
          fill: (key, count, to) => direct.fill(inStream(key, stream), count, to),
          takeCounts: direct.takeCounts?.bind(direct),
        };
  }

  /** Roughly, the probability that all conditions hold. */
  get chance(): number {
    return this.loops.at(-1)?.chance ?? 1;
  }

  /** It depends on the statement's place in the model, and not on what else is drawn. */
  private streamOf({ targets }: Definition): number {
    return (this.places.get(targets[0].name) ?? 0) * LIMITS.vectorLength;
  }

  private withOwnStream(definition: Definition, step: Step): Step {
    const stream = definition.kind === 'reduction' ? 0 : this.streamOf(definition);
    return wrapped(
      step,
      (stage) => (key, count, inputs, outputs) =>
        withSpan(definition.span, () => stage(inStream(key, key.stream + stream), count, inputs, outputs)),
    );
  }

  private stepOf(definition: Definition): Step {
    const { graph, focus } = this;
    const [{ name }] = definition.targets;
    graph.lengthOf(name);
    if (definition.kind === 'transform') return transformStep(graph, name, definition.formula);
    if (definition.kind === 'list') return listStep(graph, definition);
    if (definition.kind === 'reduction') return this.reductionStep(definition);
    if (focus.stepOf) return focus.stepOf(definition);
    if (focus.isAudit) return drawStep(graph, { ...definition, method: undefined }).step;
    const isFocus = definition === focus.draw;
    const { step, sampler, setup } = isFocus
      ? drawStep(graph, definition, focus.choice, focus.layers)
      : drawStep(graph, definition);
    if (isFocus) [this.direct, this.setup] = [sampler, setup];
    if (setup && 'chain' in setup) this.addChain(name, setup.chain);
    return step;
  }

  /** A condition's loop draws its rows again, which a chain cannot do. */
  private addChain(name: string, chain: Chain): void {
    const { conditions } = this.graph.definitions;
    const condition = conditions[loopsOf(this.graph).get(name) ?? -1];
    if (condition && (this.focus.conditions ?? conditions).length > 0)
      throw new Refusal(
        `"given" draws again until it holds, but ${labelOf(name)} comes from a Markov chain: put the condition into its law, with "on" or as a factor such as (x > 0)`,
        this.graph.definitionOf(condition).span,
      );
    this.chains.push(chain);
  }

  /** Makes one component of a vector from scalars. */
  private vectorStep(name: string): Step {
    const { graph } = this;
    const vectors = isLong(graph.lengthOf(name))
      ? graph.ancestry([name], (parent) => isLong(graph.lengthOf(parent)))
      : [];
    return sequence(
      vectors.map((definition) => this.steps.get(definition) as Step),
      [name],
      vectors.length ? undefined : [name],
    );
  }

  private reductionStep(reduction: Reduction): Step {
    const { graph } = this;
    const {
      op,
      vector,
      index,
      targets: [{ name }],
    } = reduction;
    const length = graph.lengthOf(vector) ?? 1;
    const [lengthColumn, indexColumn] = [`${name} length`, index && `${name} index`];
    const before = index && indexColumn ? [transformStep(graph, indexColumn, index, 'the index')] : [];
    if (typeof length === 'object') {
      const checked = (count: number): number => (checkLength(reduction, count), checkCount(reduction, count), count);
      const last =
        op === 'length'
          ? mapStep(name, lengthColumn, checked)
          : drawnReduction(reduction, this.vectorStep(vector), lengthColumn, indexColumn);
      return sequence([transformStep(graph, lengthColumn, length, `the length of ${vector}`), ...before, last], [name]);
    }
    if (op === 'length') return transformStep(graph, name, { kind: 'number', value: length });
    const isFixed = index && drawsIn([substitute(index, graph.bindings)], graph.bindings).length === 0;
    const place = isFixed ? fixedPlaceOf(reduction, length, graph.bindings) : undefined;
    if (op === 'component' && place !== undefined) return componentStep(name, this.vectorStep(vector), place);
    return sequence([...before, fixedReduction(reduction, this.vectorStep(vector), length, indexColumn)], [name]);
  }

  /** Each condition's loop holds the loops of those before it. */
  private conditioned(scalars: { name: string; step: Step }[], outputs: string[]): Step {
    const { graph, loops } = this;
    const places = loopsOf(graph);
    let [inner, rest]: [Step[], typeof scalars] = [[], scalars];
    (this.focus.conditions ?? graph.definitions.conditions).forEach((condition, place) => {
      const { span } = graph.definitionOf(condition);
      graph.atoms.checkCondition(condition);
      const steps = [...inner, ...rest.flatMap(({ name, step }) => (places.get(name) === place ? [step] : []))];
      rest = rest.filter(({ name }) => places.get(name) !== place);
      const used = new Set([...outputs, ...rest.flatMap(({ step }) => step.inputs)]);
      const kept = steps.flatMap((step) => step.outputs).filter((name) => used.has(name));
      loops.push(new ConditionLoop(sequence(steps, [...kept, condition]), place, this.chance, span));
      inner = [loops[place].step()];
    });
    return sequence([...inner, ...rest.map(({ step }) => step)], outputs);
  }
}
