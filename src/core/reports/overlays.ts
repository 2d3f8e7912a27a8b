// The curves that are laid over the histogram, besides the true law.
import { unlessRefused } from '../base/diagnostics';
import { valuesOfColumn } from '../language/columns';
import type { Draw } from '../language/model';
import { isListed, typicalValue, type Component, type Law } from '../laws/common/law';
import type { Program } from '../sampling/program';
import { countBelow, countUpTo } from '../numerics/doubles';
import { gridOf, type Axis } from '../pictures/axis';
import type { Curve } from '../pictures/frame';
import { automaticBins } from '../pictures/histogram';
import { outlineOf, type Outline } from '../pictures/outline';
import { Plan } from '../sampling/plan';
import { claimedLaw, claimsOf } from './claims';
import { nameOfClaim } from './comparison';
import { fittedData } from './members';

export interface Overlay extends Outline {
  kind: 'expect' | 'compare' | 'component' | 'data' | 'pinned' | 'mistake';
  /** Which law or run it is, where its kind does not say. */
  name?: string;
}

/** A few of the laws that the subject has, given the one variable that it depends on. */
function componentsOf(program: Program, law: Law): Component[] {
  const definition = program.definitionOf(program.subject);
  const isDependent =
    definition.kind === 'draw' && definition.targets.length === 1 && program.definitions.conditions.length === 0;
  const [parent, ...others] = isDependent ? program.parentsOf(definition) : [];
  const outer = parent && others.length === 0 && new Plan(program.about(parent)).truth().law;
  if (!outer) return law.components?.().filter((each) => !each.law.components) ?? [];
  const heaviest = outer
    .atoms()
    .toSorted((a, b) => b.mass - a.mass)
    .slice(0, 8);
  const values = isListed(outer)
    ? heaviest.map(({ at, mass }) => ({ y: at, weight: mass }))
    : [0.02, 0.2, 0.5, 0.8, 0.98].map((p) => ({ y: typicalValue(outer, p) }));
  return values.flatMap(
    (each) => unlessRefused(() => ({ ...each, law: program.variableOf(program.subject).lawGiven([each.y]) })) ?? [],
  );
}

/** Over a wider range, whole numbers are binned. */
const MOST_STEMS = 150;

/** The data behind a law that smooths them, or is fitted to them. */
function dataBehind(program: Program): Float64Array | undefined {
  const { model, subject, bindings } = program;
  const { distribution } =
    model.statements.find((each): each is Draw => each.kind === 'draw' && each.targets[0].name === subject) ?? {};
  if (distribution?.kind === 'family') return fittedData(distribution, program);
  const isSmoothed = distribution?.kind === 'numbers' && distribution.smooth;
  return isSmoothed ? valuesOfColumn(distribution.columns[0], bindings).toSorted() : undefined;
}

/** Their own histogram; or of whole numbers, the share of each. */
function dataOverlay(program: Program, axis: Axis, isLattice = false): Overlay[] {
  const sorted = dataBehind(program);
  if (!sorted) return [];
  if (isLattice && axis.to - axis.from <= MOST_STEMS) {
    const stems = [...new Set(sorted)].map((at) => ({
      at,
      mass: (countUpTo(sorted, at) - countBelow(sorted, at)) / sorted.length,
    }));
    return [{ kind: 'data', curve: [], stems }];
  }
  // The bins span the data alone, so that none stands where there is no value. The first holds both of its ends.
  const span = { ...axis, from: Math.max(axis.from, sorted[0]), to: Math.min(axis.to, sorted[sorted.length - 1]) };
  if (!(span.from < span.to)) return [];
  const edges = gridOf(span, automaticBins(sorted.length));
  const counts = edges.map((edge, i) => (i ? countUpTo : countBelow)(sorted, edge));
  const shown = counts[counts.length - 1] - counts[0] || 1;
  const curve = edges.slice(1).flatMap((to, i): Curve => {
    const height = (counts[i + 1] - counts[i]) / shown / (to - edges[i]);
    return [[edges[i], height], [to, height]]; // prettier-ignore
  });
  return [{ kind: 'data', curve: [[span.from, 0], ...curve, [span.to, 0]], stems: [] }];
}

export function overlaysOf(plan: Plan, axis: Axis): Overlay[] {
  const { program } = plan;
  const { law } = plan.truth();
  const claims = claimsOf(program)
    .filter(({ target }) => target.name === program.subject)
    .flatMap((claim) => {
      const claimed =
        claim.kind === 'compare' ? claimedLaw(claim, program) : unlessRefused(() => claimedLaw(claim, program));
      const name = nameOfClaim(claim, program);
      return claimed ? [{ kind: claim.kind, name, ...outlineOf(claimed.law, axis, claimed.integral) }] : [];
    });
  // Those of a continuous mixture have no weights, and are drawn at a third of their height.
  const components = !law || law.lattice ? [] : componentsOf(program, law);
  return [
    ...components.map((each): Overlay => ({
      kind: 'component',
      ...outlineOf(each.law, axis, each.weight ?? 1 / 3),
      stems: [],
    })),
    ...dataOverlay(program, axis, law?.lattice),
    ...claims,
  ];
}
