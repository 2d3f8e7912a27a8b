// What a draw costs the user's function, beside what it costs ours and what theory says.
import { unlessRefused } from '../../base/diagnostics';
import { formatNumber } from '../../base/format';
import { BLOCK } from '../../kernel/layout';
import { isLong } from '../../model/lengths';
import type { Plan } from '../../sampling/plan';
import { variableOfColumn } from '../../statistics/joint/columns';
import { medianAndSpread, timerOf } from '../bench';

/** What was seen while the user's function ran. */
export interface CallFacts {
  nanoseconds: number;
  /** For each draw, if it took them from our generator. */
  uniforms?: number;
  notes: string[];
}

export interface CostRow {
  label: string;
  nanoseconds?: number;
  uniforms?: number;
}

/** The usual count, for a model that names none. */
const LAYERS = 256;
const ROUNDS = 5;

/** For the textbook's form of each method, which takes a uniform for each choice that it makes. */
function theoryOf(plan: Plan, names: string[]): CostRow[] {
  const { program, isDirect, focus } = plan;
  const draws = program
    .statementsFor(names)
    .filter(({ kind }) => kind === 'draw')
    .flatMap(({ targets }) => targets);
  const isPlain =
    program.definitions.conditions.length === 0 && draws.every(({ name }) => !isLong(program.lengthOf(name)));
  const inversion = isPlain ? [{ label: 'inversion, in theory', uniforms: draws.length }] : [];
  const setup = isDirect && focus ? unlessRefused(() => plan.build({}, LAYERS).setup) : undefined;
  if (setup?.method === 'rejection') {
    const trials = Math.exp(setup.rejection.logTrials);
    return [
      { label: `rejection, in theory: ${formatNumber(trials, 3)} trials of two uniforms`, uniforms: 2 * trials },
      ...inversion,
    ];
  }
  if (setup?.method !== 'ziggurat') return inversion;
  // A pass takes one for the layer and one for x, and a third in a wedge or the tail.
  const { rows, area, expected } = setup.table;
  const uniforms = rows * area * (2 + expected.wedgeAccepted + expected.wedgeRejected + expected.tail);
  return [{ label: `a ziggurat of ${rows} layers, in theory`, uniforms }, ...inversion];
}

export function costsOf(plan: Plan, columns: string[], { nanoseconds, uniforms }: CallFacts): CostRow[] {
  const names = [...new Set(columns.map(variableOfColumn))];
  const ours = unlessRefused(() => {
    const drawing = plan.drawing(names, {}, columns.length > 1);
    const sampler = columns.length > 1 ? { fill: drawing.draw.bind(drawing) } : drawing.sampler(plan.isDirect);
    return medianAndSpread(Array.from({ length: ROUNDS }, timerOf(sampler, 1, BLOCK)))[0];
  });
  return [
    { label: 'your function', nanoseconds, uniforms },
    ...(ours === undefined ? [] : [{ label: "the lab's sampler, on one thread", nanoseconds: ours }]),
    ...(uniforms === undefined ? [] : (unlessRefused(() => theoryOf(plan, names)) ?? [])),
  ];
}
