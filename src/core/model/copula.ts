// `correlate`, as a Gaussian copula: correlated normals z, and then each variable as its own law's quantile at Φ(z).
import { Refusal } from '../base/diagnostics';
import { formatNumber, listInWords } from '../base/format';
import { lazy } from '../base/lazy';
import { familyNamed } from '../families';
import type { Family } from '../families/family';
import type { Formula } from '../functions';
import type { Composite } from '../functions/composite';
import { newIdentity } from '../functions/identity';
import { call, constant, variable } from '../functions/tree';
import { familyCall } from '../language/familyFunctions';
import { matchArguments } from '../language/familyArguments';
import { formulasOf, type Correlation, type Draw, type Model, type Named, type Transform } from '../language/model';
import { constantValue, drawsIn, vectorLength, type Bindings } from '../language/resolve';
import { quantileOf } from '../laws/quantileFunction';
import { choleskyOf } from '../numerics/matrices';
import { fixedLaw } from './fixedLaw';

function drawOf({ statements }: Model, { name, span }: Named, bindings: Bindings): Draw {
  const draw = statements.find((each) => each.kind === 'draw' && each.targets[0].name === name) as Draw | undefined;
  if (draw?.targets.length !== 1)
    throw new Refusal(
      `"correlate" needs variables that each have a law of their own after "~", which ${name} does not`,
      span,
    );
  const [parent] = drawsIn([...formulasOf(draw.distribution), draw.length ?? constant(1)], bindings, [name]);
  if (parent) throw new Refusal(`"correlate" needs fixed laws, but that of ${name} depends on ${parent}`, span);
  if (draw.method && draw.method.name !== 'inversion')
    throw new Refusal(`${name} is correlated, so it is drawn by inversion: leave out "using"`, draw.method.span);
  return draw;
}

/** Normals with the correlation 2 sin(πρ/6) have the rank correlation ρ (Pearson 1907). */
function normalCorrelation({ value }: Correlation, bindings: Bindings): number {
  const rho = constantValue(value, bindings, 'a correlation');
  if (!(Math.abs(rho) <= 1))
    throw new Refusal(`a correlation lies from -1 to 1, but this is ${formatNumber(rho)}`, value.span);
  return Math.abs(rho) === 1 ? rho : 2 * Math.sin((Math.PI * rho) / 6);
}

/** Two variables that no line names together have no correlation. */
function factorOf(lines: Correlation[], names: string[], bindings: Bindings): number[][] {
  const stated = names.map(() => new Array<number | undefined>(names.length));
  for (const line of lines) {
    const places = line.variables.map(({ name }) => names.indexOf(name));
    const value = normalCorrelation(line, bindings);
    for (const i of places)
      for (const j of places.filter((other) => other !== i)) {
        if ((stated[i][j] ??= value) !== value)
          throw new Refusal(`the correlation of ${names[i]} and ${names[j]} has been given already`, line.span);
      }
  }
  const lower = choleskyOf(names.map((_, i) => names.map((_, j) => stated[i][j] ?? Number(i === j))));
  if (lower) return lower;
  const open = names.flatMap((a, i) =>
    names.flatMap((b, j) => (i < j && stated[i][j] === undefined ? [`${a} and ${b}`] : [])),
  );
  throw new Refusal(
    `the correlations of ${listInWords(names)} cannot all hold in a Gaussian copula, since their matrix has a negative eigenvalue${open.length > 0 ? `. That of ${open[0]} is not given, and so is 0` : ''}`,
    lines[lines.length - 1].span,
  );
}

function quantileAt({ distribution, targets: [{ name }] }: Draw, bindings: Bindings, p: Formula): Formula {
  if (distribution.kind === 'family' && distribution.supports.length === 0)
    return familyCall(distribution, 'quantile', p);
  const law = lazy(() => fixedLaw(distribution, name, bindings));
  const record: Composite = { define: (reduced) => quantileOf(law(), reduced) };
  return call(record, p);
}

/** The lines that are linked by their variables. */
function groupsOf(lines: Correlation[]): Correlation[][] {
  let groups: Correlation[][] = [];
  const meet = (a: Correlation, b: Correlation): boolean =>
    a.variables.some(({ name }) => b.variables.some((other) => other.name === name));
  for (const line of lines) {
    const linked = groups.filter((group) => group.some((other) => meet(line, other)));
    groups = [...groups.filter((group) => !linked.includes(group)), [...linked.flat(), line]];
  }
  return groups;
}

/** For each draw that is correlated, the statements that take its place. */
export function correlatedDraws(model: Model, bindings: Bindings): Map<Draw, (Draw | Transform)[]> {
  const replaced = new Map<Draw, (Draw | Transform)[]>();
  const family = familyNamed('Normal') as Family;
  for (const lines of groupsOf(model.statements.filter((each) => each.kind === 'correlate'))) {
    const named = lines.flatMap(({ variables }) => variables.map((each) => drawOf(model, each, bindings)));
    const draws = [...new Set(named)].sort((a, b) => a.span.start - b.span.start);
    const together = draws.map(({ targets }) => targets[0].name);
    if (new Set(draws.map((draw) => vectorLength(draw, bindings))).size > 1)
      throw new Refusal(
        `${listInWords(together)} are correlated component by component, so they need one length`,
        lines[0].span,
      );
    const lower = factorOf(lines, together, bindings);
    const normals = together.map((name) => newIdentity(`the normal behind ${name}`));
    draws.forEach((draw, i) => {
      const { targets, length, distribution, span } = draw;
      const terms = lower[i].flatMap((c, j): Formula[] =>
        c === 0 ? [] : [call('*', constant(c), variable(normals[j]))],
      );
      const p = call(
        'Phi',
        terms.reduce((a, b) => call('+', a, b)),
      );
      const normal = {
        kind: 'family' as const,
        family,
        args: matchArguments(family, [], span, ''),
        supports: [],
        span,
      };
      replaced.set(draw, [
        { kind: 'draw', targets: [{ name: normals[i], span }], length, distribution: normal, span },
        {
          kind: 'transform',
          targets: [targets[0]],
          formula: { ...quantileAt(draw, bindings, p), span },
          marginal: length ? undefined : distribution,
          together,
          span,
        },
      ]);
    });
  }
  return replaced;
}
