// What a model is told of the members of families that were picked by facts, or fitted to data.
import { unlessRefused, type Diagnostic } from '../base/diagnostics';
import { plural } from '../base/format';
import { valuesOfColumn } from '../language/columns';
import { memberInWords } from '../language/members/freeParameters';
import { asValuesOf } from '../language/members/likelihood';
import type { Draw, FamilyDistribution, MemberChoice } from '../language/model';
import { fixedLaw } from '../model/fixedLaw';
import type { Curve } from '../pictures/frame';
import type { Program } from '../sampling/program';

interface Picked {
  name: string;
  distribution: FamilyDistribution;
  choice: MemberChoice;
  /** Left out if it is refused, which whatever needs it will say. */
  members?: number[][];
}

function pickedIn(program: Program): Picked[] {
  const draws = program.typedFor([program.subject]).filter((each): each is Draw => each.kind === 'draw');
  return draws.flatMap(({ targets: [{ name }], distribution }) => {
    if (distribution.kind !== 'family' || !distribution.choice) return [];
    const { choice } = distribution;
    return [{ name, distribution, choice, members: unlessRefused(() => choice.members(program.bindings)) }];
  });
}

/** For each of the laws behind the subject: its variable, its family and the parameters that were found. */
export interface Member {
  variable: string;
  family: string;
  parameters: Record<string, number>;
  /** Such as "Gamma(shape = 2, rate = 0.5)". */
  text: string;
}

export function membersOf(program: Program): Member[] {
  return pickedIn(program).flatMap(({ name, distribution: { family }, members: [values] = [] }) => {
    if (!values) return [];
    const parameters = Object.fromEntries(family.parameters.map((each, i) => [each.name, values[i]]));
    return [{ variable: name, family: family.name, parameters, text: memberInWords(family, values) }];
  });
}

export function memberWarnings(program: Program): Diagnostic[] {
  return pickedIn(program).flatMap(({ distribution: { family, supports, span }, choice, members = [] }) => {
    const [taken, other] = members.map((values) => memberInWords(family, values));
    const what = 'facts' in choice ? 'facts are those of' : 'fit is that of';
    return [
      ...(other
        ? [`${plural(members.length, 'member')} have these facts: ${taken} is taken, and ${other} has a heavier tail`]
        : []),
      ...(supports.length > 0 ? [`the ${what} the whole ${family.name}, which "on" then cuts down`] : []),
    ].map((message) => ({ message, span }));
  });
}

/** The data that a law was fitted to, in ascending order. */
export function fittedData({ family, choice }: FamilyDistribution, { bindings }: Program): Float64Array | undefined {
  if (!choice || !('column' in choice)) return undefined;
  const [[mean]] = choice.members(bindings);
  return asValuesOf(family, valuesOfColumn(choice.column, bindings), mean).toSorted();
}

export interface FitPicture {
  variable: string;
  /** The fitted law's quantile at (i - 1/2)/n, and the i-th of the n data. */
  quantiles: Curve;
}

/** More would only overlap. The outermost are all shown. */
const [MOST_POINTS, OUTERMOST] = [400, 30];

export function fitPictures(program: Program): FitPicture[] {
  return pickedIn(program).flatMap(({ name, distribution }) => {
    const sorted = fittedData(distribution, program);
    if (!sorted) return [];
    const law = fixedLaw(distribution, name, program.bindings);
    const stride = Math.ceil(sorted.length / MOST_POINTS);
    const ranks = [...sorted.keys()].filter((i) => i % stride === 0 || Math.min(i, sorted.length - 1 - i) < OUTERMOST);
    return [
      {
        variable: name,
        quantiles: ranks.map((i): [number, number] => [law.quantile((i + 0.5) / sorted.length), sorted[i]]),
      },
    ];
  });
}
