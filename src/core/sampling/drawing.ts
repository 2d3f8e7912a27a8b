// Draws a model a block at a time, statement by statement, each variable a column.
import { withSpan, Refusal } from '../base/diagnostics';
import type { Key } from '../kernel/kernel';
import type { Draw, MethodName } from '../language/model';
import { vectorLength } from '../language/resolve';
import { LIMITS } from '../base/limits';
import { buildMethod, JOINT_METHODS } from './methods';
import { familyStage } from './familyStage';
import { formulaStage } from '../samplers/conditional';
import { sliceStage, transformStage, weightsStage } from './simpleStages';
import type { Stage } from './stage';
import { AliasSampler } from '../samplers/alias';
import { STREAMS_EACH } from '../kernel/drawBuffer';
import type { Built } from '../samplers/method';
import { weightsLaw } from '../model/fixedLaw';
import type { Definition, MethodChoice, Program } from '../model/program';
import type { Variable } from '../model/variables';

/** A vector has a column for each component. */
export type Columns = Map<string, Float64Array[]>;

interface Step {
  name: string;
  parents: string[];
  stage: Stage;
  /** Of components that are drawn together: all of them, from the last block. */
  together?: () => Float64Array[];
}

export class Drawing {
  /** The method of the statement in focus. */
  built: Built | undefined;
  jointMethod: MethodName | undefined;
  private readonly steps: (Step & { stream: number; length: number; definition: Definition })[] = [];

  /** `choice` applies to the statement `focus`. Unless `whole`, only the first component of a vector is drawn. */
  constructor(
    private readonly program: Program,
    wanted: string[],
    private readonly focus: { draw?: Draw; choice: MethodChoice; layers?: number },
    whole = false,
  ) {
    const lengths = new Map<string, number>();
    const places = new Map(program.variables.map((name, i) => [name, i]));
    for (const definition of program.statementsFor(wanted)) {
      for (const step of withSpan(definition.span, () => this.stepsOf(definition))) {
        const length = this.lengthOf(
          definition,
          step.parents.map((parent) => lengths.get(parent) ?? 1),
        );
        lengths.set(step.name, length);
        this.steps.push({
          ...step,
          definition,
          length: whole ? length : 1,
          stream: (places.get(step.name) ?? 0) * LIMITS.vectorLength,
        });
      }
    }
  }

  /** "x", or "x[0]", "x[1]", ... for a vector. */
  labelsOf(name: string): string[] {
    const length = this.steps.find((step) => step.name === name)?.length ?? 1;
    return length === 1 ? [name] : Array.from({ length }, (_, i) => `${name}[${i}]`);
  }

  /** The stream of a variable's first component. It depends on its place in the model, and not on what else is drawn. */
  streamOf(name: string): number {
    return (this.steps.find((step) => step.name === name)?.stream ?? 0) * STREAMS_EACH;
  }

  draw(key: Key, count: number): Columns {
    const columns: Columns = new Map();
    for (const { name, parents, stage, together, stream, length, definition } of this.steps) {
      const component = (i: number): Float64Array => {
        const inputs = parents
          .map((parent) => columns.get(parent) ?? [])
          .map((vector) => vector[vector.length > 1 ? i : 0]);
        return stage({ ...key, stream: (stream + i) * STREAMS_EACH }, count, inputs);
      };
      const first = withSpan(definition.span, () => component(0));
      if (length === 1) columns.set(name, [first]);
      else
        columns.set(
          name,
          together?.() ??
            withSpan(definition.span, () => Array.from({ length }, (_, i) => (i ? component(i) : first).slice())),
        );
    }
    return columns;
  }

  /** A statement that uses a vector acts on each component. */
  private lengthOf(definition: Definition, parentLengths: number[]): number {
    const lengths = new Set(
      [definition.kind === 'draw' ? vectorLength(definition, this.program.bindings) : 1, ...parentLengths].filter(
        (length) => length > 1,
      ),
    );
    if (lengths.size > 1)
      throw new Refusal(`vectors of lengths ${[...lengths].join(' and ')} cannot be used together`, definition.span);
    return [...lengths][0] ?? 1;
  }

  private stepsOf(definition: Definition): Step[] {
    const { program, focus } = this;
    const { bindings } = program;
    if (definition.kind === 'transform') {
      const parents = program.parentsOf(definition);
      return [{ name: definition.targets[0].name, parents, stage: transformStage(definition, bindings, parents) }];
    }
    const choice = definition === focus.draw ? focus.choice : {};
    const variables = definition.targets.map(({ name }) => program.variableOf(name));
    if (variables.length > 1) return this.jointSteps(definition, variables, choice.method ?? definition.method?.name);
    const [variable] = variables;
    if (variable.parents.length > 0) {
      if (definition.method)
        throw new Refusal('"using" needs a fixed law, but this one depends on an earlier draw', definition.method.span);
      return [this.dependentStep(variable, definition)];
    }
    const built = buildMethod(
      variable.lawGiven([]),
      definition,
      program,
      choice,
      definition === focus.draw ? focus.layers : undefined,
    );
    if (definition === focus.draw) this.built = built;
    return [
      {
        name: variable.name,
        parents: [],
        stage: (key, count) => built.sampler.draw(key, count),
        together: built.components,
      },
    ];
  }

  private dependentStep(variable: Variable, { distribution }: Draw): Step {
    const { name, parents, form, lawGiven } = variable;
    const { bindings } = this.program;
    if (!form)
      return { name, parents, stage: sliceStage(variable, distribution.kind === 'weights' ? distribution.shape : []) };
    if (form.kind === 'formula') return { name, parents, stage: formulaStage(form.g, lawGiven) };
    return {
      name,
      parents,
      stage:
        form.kind === 'family'
          ? familyStage(form.distribution, bindings, parents)
          : weightsStage(form.distribution, bindings, parents),
    };
  }

  private jointSteps(draw: Draw, [first, ...rest]: Variable[], asked: MethodName | undefined): Step[] {
    const { distribution } = draw;
    const usable = distribution.kind === 'weights' ? JOINT_METHODS : JOINT_METHODS.slice(1);
    const method = asked === 'alias' ? 'flattening' : (asked ?? usable[0].name);
    if (!usable.some(({ name }) => name === method)) {
      throw new Refusal(
        `the method "${method}" cannot draw this joint law: use ${usable.map(({ name }) => name).join(' or ')}`,
        draw.method?.span,
      );
    }
    if (draw === this.focus.draw) this.jointMethod = method;
    if (method === 'conditional' || distribution.kind !== 'weights') {
      const { sampler } = buildMethod(first.lawGiven([]), { ...draw, method: undefined }, this.program, {});
      return [
        { name: first.name, parents: [], stage: (key, count) => sampler.draw(key, count) },
        ...rest.map((variable) => this.dependentStep(variable, draw)),
      ];
    }
    const sampler = new AliasSampler(weightsLaw(distribution, this.program.bindings));
    let entries: Float64Array = new Float64Array(0);
    return draw.targets.map(({ name }, axis) => {
      const [length, stride] = [
        distribution.shape[axis],
        distribution.shape.slice(axis + 1).reduce((a, b) => a * b, 1),
      ];
      const stage: Stage = (key, count) => {
        if (axis === 0) entries = sampler.draw(key, count);
        const column = new Float64Array(count);
        for (let i = 0; i < count; i++) column[i] = ((entries[i] / stride) | 0) % length;
        return column;
      };
      return { name, parents: [], stage };
    });
  }
}
