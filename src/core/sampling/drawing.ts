// Draws a model a block at a time, statement by statement, each variable a column.
import { Refusal, withSpan } from '../base/diagnostics';
import { LIMITS } from '../base/limits';
import { STREAMS_EACH } from '../kernel/drawBuffer';
import type { Key } from '../kernel/kernel';
import type { Sampler, Stage } from '../kernel/sampler';
import type { Draw } from '../language/model';
import { vectorLength } from '../language/resolve';
import { weightsLaw } from '../model/fixedLaw';
import type { Definition, MethodChoice, Program } from '../model/program';
import type { Variable } from '../model/variables';
import { AliasSampler } from '../samplers/alias';
import { formulaStage } from '../samplers/conditional';
import { familyStage } from './familyStage';
import { buildMethod, jointMethodsFor } from './methods';
import type { Setup } from './setup';
import { sliceStage, transformStage, weightsStage } from './simpleStages';

/** A vector has a column for each component. */
type Columns = Map<string, Float64Array[]>;

/** How one variable is made from its parents. */
interface Assignment {
  name: string;
  parents: string[];
  stage: Stage;
  /** Of components that are drawn together: all of them, from the last block. */
  together?: () => Float64Array[];
}

export class Drawing {
  /** Of the statement in focus: its setup, and its sampler if it has one variable. */
  setup: Setup | undefined;
  sampler: Sampler | undefined;
  private readonly assignments: (Assignment & { stream: number; length: number; definition: Definition })[] = [];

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
      for (const assignment of withSpan(definition.span, () => this.assignmentsOf(definition))) {
        const length = this.lengthOf(
          definition,
          assignment.parents.map((parent) => lengths.get(parent) ?? 1),
        );
        lengths.set(assignment.name, length);
        this.assignments.push({
          ...assignment,
          definition,
          length: whole ? length : 1,
          stream: (places.get(assignment.name) ?? 0) * LIMITS.vectorLength,
        });
      }
    }
  }

  /** "x", or "x[0]", "x[1]", ... for a vector. */
  labelsOf(name: string): string[] {
    const length = this.assignments.find((assignment) => assignment.name === name)?.length ?? 1;
    return length === 1 ? [name] : Array.from({ length }, (_, i) => `${name}[${i}]`);
  }

  /** The stream of a variable's first component. It depends on its place in the model, and not on what else is drawn. */
  streamOf(name: string): number {
    return (this.assignments.find((assignment) => assignment.name === name)?.stream ?? 0) * STREAMS_EACH;
  }

  draw(key: Key, count: number): Columns {
    const columns: Columns = new Map();
    for (const { name, parents, stage, together, stream, length, definition } of this.assignments) {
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

  private assignmentsOf(definition: Definition): Assignment[] {
    const { program, focus } = this;
    const { bindings } = program;
    if (definition.kind === 'transform') {
      const parents = program.parentsOf(definition);
      return [{ name: definition.targets[0].name, parents, stage: transformStage(definition, bindings, parents) }];
    }
    const choice = definition === focus.draw ? focus.choice : {};
    const variables = definition.targets.map(({ name }) => program.variableOf(name));
    if (variables.length > 1) return this.joint(definition, variables, choice.method ?? definition.method?.name);
    const [variable] = variables;
    if (variable.parents.length > 0) {
      if (definition.method)
        throw new Refusal('"using" needs a fixed law, but this one depends on an earlier draw', definition.method.span);
      return [this.dependent(variable)];
    }
    const isFocus = definition === focus.draw;
    const { sampler, setup } = buildMethod(
      program.rootLaw(definition),
      definition,
      bindings,
      choice,
      isFocus ? focus.layers : undefined,
    );
    if (isFocus) [this.sampler, this.setup] = [sampler, setup];
    const stage: Stage = (key, count) => sampler.draw(key, count);
    return [{ name: variable.name, parents: [], stage, together: sampler.components?.bind(sampler) }];
  }

  private dependent(variable: Variable): Assignment {
    return { name: variable.name, parents: variable.parents, stage: this.stageOf(variable) };
  }

  private stageOf({ name, parents, form, lawGiven }: Variable): Stage {
    const { bindings } = this.program;
    switch (form.kind) {
      case 'formula':
        return formulaStage(form.g, lawGiven);
      case 'family':
        return familyStage(form.distribution, bindings, parents);
      case 'weights':
        return weightsStage(form.distribution, bindings, parents);
      case 'slice':
        return sliceStage(form.lawGiven, form.shape);
      case 'root':
        throw new Error(`${name} depends on no draw`);
    }
  }

  private joint(draw: Draw, [first, ...rest]: Variable[], asked: string | undefined): Assignment[] {
    const { distribution } = draw;
    const usable = jointMethodsFor(draw);
    const method =
      asked === undefined ? usable[0] : usable.find((name) => name === (asked === 'alias' ? 'flattening' : asked));
    if (!method) {
      const name = asked === 'alias' ? 'flattening' : asked;
      throw new Refusal(
        `the method "${name}" cannot draw this joint law: use ${usable.join(' or ')}`,
        draw.method?.span,
      );
    }
    if (draw === this.focus.draw) this.setup = { method };
    if (method === 'conditional' || distribution.kind !== 'weights') {
      const { sampler } = buildMethod(
        this.program.rootLaw(draw),
        { ...draw, method: undefined },
        this.program.bindings,
        {},
      );
      return [
        { name: first.name, parents: [], stage: (key, count) => sampler.draw(key, count) },
        ...rest.map((variable) => this.dependent(variable)),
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
