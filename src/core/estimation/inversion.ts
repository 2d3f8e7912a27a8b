// A model whose every draw is made by inversion, and so is a function of one point of a cube. The point's coordinates are
// uniforms u, or normal scores z, which stand for u = Φ(z) and reach further into the upper tail.
import { charge } from '../base/budget';
import { Refusal, withSpan } from '../base/diagnostics';
import { formatCount } from '../base/format';
import { reduce } from '../formula/reduce';
import type { Formula } from '../functions';
import { labelOf } from '../functions/identity';
import { call, constant, substitute, variable } from '../functions/tree';
import { mapStep } from '../kernel/formulas';
import type { Column } from '../kernel/loops';
import { valuesOf } from '../kernel/memory';
import type { Key } from '../kernel/random';
import { sequence } from '../kernel/sequence';
import { gather, samplerStep, type Step } from '../kernel/steps';
import type { Draw } from '../language/model';
import { convexSupportOf, inverseCdf, type Law } from '../laws/common/law';
import { DensityLaw } from '../laws/density/densityLaw';
import { FamilyLaw } from '../laws/derived/familyLaw';
import { fromScore } from '../laws/quantileFunction';
import { isLong } from '../model/lengths';
import { standardFormOf, standardMember } from '../model/standard';
import type { Variable } from '../model/variables';
import { clamp, spacing } from '../numerics/doubles';
import { normalCdf } from '../numerics/special';
import { InversionSampler } from '../samplers/inversion/sampler';
import { buildSegments } from '../samplers/inversion/table';
import { shiftedAndScaled } from '../samplers/plain';
import { Drawing } from '../sampling/drawing';
import { familyStep } from '../sampling/familyStep';
import type { Program } from '../sampling/program';
import { componentOf, transformStep } from '../sampling/statements';

interface Coordinates {
  areScores: boolean;
  /** Writes one coordinate of the current block's points. Uniforms must leave the generator seeded. */
  fill(dimension: number, count: number, to: Column): void;
}

const tables = new WeakMap<Law, InversionSampler>();

/** Rounding must not put a continuous value on an end of its support, where a formula may have a pole. */
function keptInside(law: Law, map: (z: number) => number): (z: number) => number {
  if (law.lattice || law.atoms().length > 0) return map;
  const [from, to] = convexSupportOf(law).map((end) => clamp(end, -Number.MAX_VALUE, Number.MAX_VALUE));
  const [low, high] = [from + spacing(from), to - spacing(to)];
  return (z) => clamp(map(z), low, high);
}

/** A law that takes the analysis of a formula is kept for so many values of its parents, which is some seconds of work. */
const MOST_ANALYSED = 500;
const MOST_KEPT = 10_000;

export class Inversion {
  /** What each coordinate draws, as in "x" or "u[3]". */
  readonly labels: string[] = [];
  /** The law of each, where that is fixed. */
  readonly laws: (Law | undefined)[] = [];
  private readonly drawing: Drawing;

  /** `method` is what a refusal calls it. */
  constructor(
    private readonly program: Program,
    wanted: string[],
    private readonly coordinates: Coordinates,
    private readonly method: string,
  ) {
    const stepOf = (draw: Draw): Step => {
      const names = draw.targets.map(({ name }) => name);
      return sequence(
        names.map((name) => this.stepOf(draw, program.variableOf(name))),
        names,
      );
    };
    this.drawing = new Drawing(program, wanted, { stepOf });
  }

  fill(key: Key, count: number, columns: Column[]): void {
    this.drawing.fill(key, count, columns);
  }

  private cannotApply(cause: string): Refusal {
    return new Refusal(
      `"using ${this.method}" draws each variable by inversion from a coordinate of its own, but ${cause}`,
    );
  }

  private stepOf(draw: Draw, own: Variable): Step {
    const { program, coordinates, labels } = this;
    const { name, parents, form } = own;
    const length = program.lengthOf(name);
    if (typeof length === 'object') throw this.cannotApply(`${labelOf(name)} has a drawn length`);
    const first = labels.length;
    for (let i = 0; i < (length ?? 1); i++) labels.push(isLong(length) ? `${labelOf(name)}[${i}]` : labelOf(name));
    while (this.laws.length < labels.length) this.laws.push(undefined);
    const fill = (key: Key, count: number, to: Column): void =>
      coordinates.fill(first + (isLong(length) ? componentOf(key.stream) : 0), count, to);
    const coordinate = samplerStep(`${name} coordinate`, { fill });
    const ofLaw = (law: Law) => (column: string) => this.fixedStep(column, law, coordinate);

    if (form.kind === 'root') {
      const isOne = draw.targets.length === 1;
      const standard = isOne
        ? withSpan(draw.span, () => standardFormOf(draw.distribution, name, program.bindings))
        : undefined;
      const { location = 0, scale = 1, law = form.law() } = standard ?? {};
      for (let j = first; j < labels.length; j++) this.laws[j] = law;
      return shiftedAndScaled(name, constant(location), constant(scale), ofLaw(law));
    }
    const member = form.kind === 'family' && standardMember(form.distribution, program.bindings);
    if (member) return familyStep(program, name, form.distribution, parents, ofLaw(member));
    if (form.kind !== 'quantile') return sequence([coordinate, this.rowStep(own, coordinate.outputs[0])], [name]);
    const at = variable(coordinate.outputs[0]);
    const p: Formula = coordinates.areScores ? reduce(call('Phi', at)) : at;
    return sequence(
      [coordinate, transformStep(program, name, substitute(form.quantile, new Map([[name, p]])))],
      [name],
    );
  }

  private fixedStep(name: string, law: Law, coordinate: Step): Step {
    const { areScores } = this.coordinates;
    if (areScores || !(law instanceof DensityLaw)) {
      const inverse = areScores ? keptInside(law, fromScore(law)) : (u: number) => inverseCdf(law, u);
      return sequence([coordinate, mapStep(name, coordinate.outputs[0], inverse)], [name]);
    }
    const table = tables.get(law) ?? new InversionSampler(law, buildSegments(law));
    tables.set(law, table);
    const fill = (key: Key, count: number, to: Column): void => {
      coordinate.stage(key, count, [], [to]);
      table.invertColumn(to, count);
    };
    return samplerStep(name, { fill });
  }

  /** A law for each row, from the values of its parents. */
  private rowStep({ name, parents, lawGiven, isAnalysed }: Variable, coordinate: string): Step {
    const tooCostly = (what: string): Refusal =>
      this.cannotApply(`the law of ${labelOf(name)} would have to be analysed anew for ${what}`);
    const continuous = parents.find((parent) => !this.program.atoms.inVariable(parent));
    if (isAnalysed && continuous) throw tooCostly(`each value of ${labelOf(continuous)}`);
    const laws = new Map<string, Law>();
    const lawAt = (values: number[]): Law => {
      if (continuous) return lawGiven(values);
      const key = String(values);
      if (isAnalysed && laws.size >= MOST_ANALYSED && !laws.has(key))
        throw tooCostly(`more than ${formatCount(MOST_ANALYSED)} values of its parents`);
      if (laws.size >= MOST_KEPT) laws.clear();
      return laws.get(key) ?? (laws.set(key, lawGiven(values)).get(key) as Law);
    };
    const { areScores } = this.coordinates;
    const row = new Float64Array(parents.length + 1);
    const stage: Step['stage'] = (_, count, given, [to]) => {
      for (let i = 0; i < count; i++) {
        gather(given, i, row);
        const [at, ...values] = row;
        const isUpper = at > (areScores ? 0 : 0.5);
        const tail = areScores ? normalCdf(-Math.abs(at)) : Math.min(at, 1 - at);
        const law = lawAt(values);
        charge(1);
        const x =
          law instanceof FamilyLaw
            ? law.inverse(tail, isUpper)
            : isUpper
              ? law.upperQuantile(tail)
              : law.quantile(tail);
        valuesOf(to, count)[i] = x;
      }
    };
    return { inputs: [coordinate, ...parents], outputs: [name], stage };
  }
}
