// Decides what is written out and what a table stands in for, and gathers the file.
import { Refusal, unlessRefused } from '../base/diagnostics';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import { namesIn, substitute, variable } from '../functions/tree';
import { keyOf } from '../kernel/blocks';
import { OutOfReach, withinReach } from '../laws/common/outOfReach';
import { drawable } from '../laws/tabulated/drawable';
import { isHidden, type Definition } from '../model/definitions';
import { isLong } from '../model/lengths';
import type { Program } from '../sampling/program';
import { sum } from '../numerics/doubles';
import { FaultInPilot } from '../sampling/conditions';
import { Drawing } from '../sampling/drawing';
import { toCode, Unexportable, type Code } from './code';
import { tabulatedNote } from './laws/draws';
import { tabledDraw } from './laws/tabled';
import { ModelWriter, Stuck, type Task } from './modelWriter';
import type { SourceFile } from './sourceFile';
import { PlainValues } from './plain';
import type { Exported, ModelCode } from './statements';

const PILOT_DRAWS = 1000;

/** A short run of the lab's own sampler. */
interface Pilot {
  chance: number;
  /** Of a vector, its first component. It is empty if the run was stopped. */
  columns: Map<string, Float64Array>;
}

function pilotOf(program: Program, wanted: string[], file: SourceFile): Pilot {
  const definitions = program.statementsFor(wanted);
  if (definitions.length === 1 && definitions[0].targets.length === 1 && definitions[0].kind === 'draw')
    return { chance: 1, columns: new Map() };
  const names = definitions
    .flatMap(({ targets }) => targets.map(({ name }) => name))
    .filter((name) => wanted.includes(name) || typeof program.lengthOf(name) !== 'object');
  let chance: number | undefined;
  try {
    const drawing = new Drawing(program, names, {});
    chance = drawing.chance;
    const columns = drawing.draw(keyOf(1), Math.max(8, Math.min(PILOT_DRAWS, Math.round(1e6 * chance))));
    return { chance, columns: new Map(columns.map((column, i) => [names[i], column.slice()])) };
  } catch (error) {
    if (!(error instanceof (chance ? Refusal : FaultInPilot))) throw error;
    file.warnings.add(`the lab stops a run of this model, since ${error.message}`);
    return { chance: chance ?? 1, columns: new Map() };
  }
}

/** The lab has wider numbers behind its doubles. Where a transform needed them in the pilot, plain code will not do. */
function checkTransforms(program: Program, { definitions, tabled }: Task, { columns }: Pilot): void {
  for (const definition of definitions) {
    const wanted = columns.get(definition.targets[0].name);
    if (definition.kind !== 'transform' || !wanted || tabled.has(definition)) continue;
    const code = unlessRefused(() => toCode(substitute(definition.formula, program.bindings)));
    if (!code || [...namesIn(code)].some((name) => !columns.has(name))) continue;
    const got = new PlainValues(wanted.length, columns).of(code);
    const size = wanted.map(Math.abs).sort()[wanted.length >> 1];
    if (wanted.some((value, i) => !(Math.abs(got[i] - value) <= 1e-6 * Math.max(size, Math.abs(value)))))
      throw new Stuck(definition, new Unexportable('plain doubles overflow inside its formula'));
  }
}

/** What it takes to draw `wanted` and meet the conditions, without the parts of those that are tabled. */
function needed(program: Program, wanted: string[], conditions: string[], tabled: Set<Definition>): Definition[] {
  const found = new Set([...wanted, ...conditions].map((name) => program.definitionOf(name)));
  for (const each of found)
    if (!tabled.has(each)) for (const parent of program.parentsOf(each)) found.add(program.definitionOf(parent));
  return program.statementsFor(wanted).filter((each) => found.has(each));
}

/** So many variables are tried for a table, since each law may take seconds. */
const MOST_TRIED = 4;

/** Lets a table stand in for the first variable that cuts off the statement that is stuck from all else. */
function withTable(program: Program, file: SourceFile, task: Task, { definition: stuck, reason }: Stuck): Task {
  const { definitions, wanted, tabled } = task;
  const { conditions } = program.definitions;
  const candidates = definitions.flatMap((each) =>
    each.targets.flatMap(({ name }) => {
      if (tabled.has(each) || isLong(program.lengthOf(name)) || conditions.includes(name)) return [];
      const parts = new Set(program.ancestry([name]));
      const isWhole = wanted.length === 1 && wanted[0] === name;
      if (isWhole) return [{ each, name, rest: [each], conditions }];
      if (!parts.has(stuck) || each.targets.length > 1) return [];
      const rest = needed(program, wanted, conditions, new Set([...tabled.keys(), each]));
      return rest.some((other) => other !== each && parts.has(other)) ? [] : [{ each, name, rest, conditions: [] }];
    }),
  );
  let why = 'a table of its law would cut its tie to the other variables that are needed';
  for (const { each, name, rest, conditions: given } of candidates.slice(0, MOST_TRIED)) {
    const truth = program.truthOf(name, given);
    const law = truth instanceof OutOfReach ? truth : withinReach(() => drawable(truth.law, labelOf(name)));
    if (law instanceof OutOfReach) {
      why = `the law of ${labelOf(name)}, whose table could stand in, is out of reach`;
      continue;
    }
    file.notes.add(tabulatedNote(name, law));
    const target = each.targets.filter((other) => other.name === name);
    const alone = each.targets.length > 1 ? ({ ...each, targets: target } as Definition) : each;
    return {
      ...task,
      definitions: rest.map((other) => (other === each ? alone : other)),
      tabled: new Map<Definition, Code>(tabled).set(alone, tabledDraw(file, name, law)),
    };
  }
  throw new Refusal(`${labelOf(stuck.targets[0].name)} cannot be exported: ${reason.message}; and ${why}`, stuck.span);
}

/** `layers` takes the place of the model's own counts. */
export function exportedModel(program: Program, file: SourceFile, withAll: boolean, layers?: number): Exported {
  const { definitions, subject } = program;
  const values = new Map<string, Formula>();
  const names = [...definitions.keys()];
  // The user's variables get their own names first.
  for (const name of [...names.filter((each) => !isHidden(each)), ...names.filter(isHidden)])
    values.set(name, variable(file.names.variable(name)));

  const modelOf = (wanted: string[], isForSubject: boolean): ModelCode => {
    const pilot = pilotOf(program, wanted, file);
    const drawnLengths = [...definitions.values()].flatMap(
      (each) => (each.kind === 'draw' && each.length?.kind === 'name' && pilot.columns.get(each.length.name)) || [],
    );
    const drawnLength = Math.max(4, ...drawnLengths.map((column) => sum(column) / column.length));
    let task: Task = { definitions: program.statementsFor(wanted), wanted, isForSubject, tabled: new Map() };
    for (;;) {
      try {
        checkTransforms(program, task, pilot);
        const constants = [...program.bindings].filter(([name]) => !wanted.includes(name));
        const context = { program, file, layers, values: new Map([...values, ...constants]) };
        return new ModelWriter(context, task).write(pilot.chance, drawnLength);
      } catch (error) {
        if (!(error instanceof Stuck)) throw error;
        task = withTable(program, file, task, error);
      }
    }
  };

  const model = modelOf([subject], true);
  if (!withAll) return file.exported({ model });
  const wanted = program.subjects.filter((name) => name === subject || !program.bindings.has(name));
  const all = modelOf(wanted, false);
  const column = sum(all.outputs.slice(0, wanted.indexOf(subject)).map(({ length = 1 }) => length));
  return file.exported({ model, all: { ...all, column } });
}
