// One real move of a chain, as marks on its picture and as a sentence.
import { formatExp, formatInterval, formatNumber, plural } from '../../base/format';
import type { Configuration } from '../../chains/chain';
import type { ConditionalLaw } from '../../chains/conditionals';
import type { Look, Replayed } from '../../chains/replay';
import { NO_MASS } from '../../formula/logarithm';
import { labelOf } from '../../functions/identity';
import { evenPoints } from '../../numerics/doubles';
import type { Curve } from '../frame';
import type { Point, Scene } from './scene';

/** A slice sampler and Gibbs have one for each variable in a sweep. */
export interface Move {
  sentence: string;
  outcome: Replayed['outcome'];
  from: Point;
  to: Point;
  /** The candidates that were turned down. */
  rejected: Point[];
  /** The leapfrog path, or the way to the candidate. */
  path: Curve;
  /** The outline of the proposal, or of the conditional law. */
  shape: Curve;
  /** A slice's interval, as it shrank. */
  intervals: Curve[];
}

const NO_MARKS = { rejected: [], path: [], shape: [], intervals: [] };
const short = (x: number): string => formatNumber(x, 4);
const POINTS = 48;
/** Of a state with more variables, only those that are shown are told. */
const MOST_TOLD = 4;

function stateInWords({ target: { names }, places }: Scene, state: number[]): string {
  const told = names.length > MOST_TOLD ? places : names.map((_, j) => j);
  const rest = told.length < names.length ? ', …' : '';
  const [labels, values] = [told.map((j) => labelOf(names[j])), told.map((j) => short(state[j]))].map(
    (list) => list.join(', ') + rest,
  );
  return names.length > 1 ? `(${labels}) = (${values})` : `${labels} = ${values}`;
}

/** The kernel holds -log u against the log ratio. */
function testInWords({ outcome, notes: [logRatio, exponential] }: Replayed): string {
  if (logRatio >= 0) return 'That is not under 1, so accept.';
  const isAccepted = outcome === 'accepted';
  return `The uniform, ${formatExp(-exponential, 3)}, is ${isAccepted ? 'under that: accept' : 'over that: reject, and repeat the state'}.`;
}

const OUTSIDE = 'That is outside the support: reject, and repeat the state.';
const ratioInWords = (log: number): string => (log < -700 ? 'under 1e-300' : formatExp(log, 3));

/** The normal law of a step: its curve over the state, or in a plane its ellipse at two sd. */
function stepShape({ places, pointOf, target }: Scene, from: number[], steps: number[]): Curve {
  if (target.isWhole) return [];
  const [x, y] = pointOf(from);
  const [across, up] = places.map((j) => steps[j]);
  if (places.length > 1)
    return evenPoints(0, 2 * Math.PI, POINTS).map((t) => [x + 2 * across * Math.cos(t), y + 2 * up * Math.sin(t)]);
  return evenPoints(-3.5, 3.5, POINTS).map((z) => [x + z * across, y * Math.exp((-z * z) / 2)]);
}

function metropolisMove(scene: Scene, { moves, settings }: Configuration, move: Replayed): Move {
  const { from, to, outcome, looks, notes } = move;
  const { point: candidate, values } = looks[looks.length - 1];
  const ofTarget = scene.logAt(candidate) - scene.logAt(from);
  const noun = scene.target.discrete ? 'probability' : 'density';
  const correction = moves.proposal
    ? ` Times the Hastings ratio q(old)/q(new), ${ratioInWords(notes[0] - ofTarget)}, it is ${ratioInWords(notes[0])}.`
    : '';
  const test = `The ratio of its ${noun} to the state's is ${ratioInWords(ofTarget)}.${correction} ${testInWords(move)}`;
  return {
    ...NO_MARKS,
    sentence: `From ${stateInWords(scene, from)}, propose ${stateInWords(scene, candidate)}. ${values[0] > NO_MASS ? test : OUTSIDE}`,
    outcome,
    from: scene.pointOf(from),
    to: scene.pointOf(to),
    rejected: outcome === 'accepted' ? [] : [scene.pointOf(candidate)],
    path: [from, candidate].map(scene.pointOf),
    shape: moves.proposal ? [] : stepShape(scene, from, settings.steps),
  };
}

function hamiltonianMove(scene: Scene, { settings: { leaps, steps } }: Configuration, move: Replayed): Move {
  const { from, to, outcome, looks, notes } = move;
  const path = looks.flatMap(({ point, which, isCandidate }) =>
    which === 1 && isCandidate && point.every(Number.isFinite) ? [point] : [],
  );
  const end = path.at(-1) ?? from;
  const test = `The energy ${notes[0] < 0 ? 'rises' : 'falls'} by ${formatNumber(Math.abs(notes[0]), 2)}, so the ratio is ${formatExp(notes[0], 5)}. ${testInWords(move)}`;
  const ending =
    outcome === 'diverged'
      ? '. The energy blows up: the trajectory has diverged, so reject, and repeat the state.'
      : ` to ${stateInWords(scene, end)}. ${scene.logAt(end) > NO_MASS ? test : OUTSIDE}`;
  return {
    ...NO_MARKS,
    sentence: `From ${stateInWords(scene, from)}, draw a momentum, and make ${plural(leaps, 'leap')} of ${short(steps[0])}${ending}`,
    outcome,
    from: scene.pointOf(from),
    to: scene.pointOf(to),
    rejected: outcome === 'accepted' ? [] : [scene.pointOf(end)],
    path: [from, ...path].map(scene.pointOf),
  };
}

/** The states before and after the move of each variable in a sweep. */
const sweepOf = ({ from, to }: Replayed): [before: number[], after: number[]][] =>
  from.map((_, j) => [j, j + 1].map((done) => [...to.slice(0, done), ...from.slice(done)]) as [number[], number[]]);

function sliceMoves(scene: Scene, _: Configuration, move: Replayed): Move[] {
  const { names, law } = scene.target;
  // Each variable's candidates are numbered from 0.
  const rounds: Look[][] = [];
  for (const look of move.looks.filter(({ isCandidate, notes }) => isCandidate && notes[0] >= 0))
    (look.notes[0] === 0 ? rounds[rounds.push([]) - 1] : rounds[rounds.length - 1]).push(look);
  return sweepOf(move).map(([before, after], j): Move => {
    const tried = rounds[j];
    const [, depth, left, right] = tried[0].notes;
    const level = scene.pointOf(before)[1] * Math.exp(-depth);
    const along = (x: number): Point => (law ? [x, level] : scene.pointOf(before.with(j, x)));
    const name = labelOf(names[j]);
    const misses = tried.length - 1;
    const shrinking =
      misses > 0
        ? `${plural(misses, 'point')} of it ${misses > 1 ? 'fall' : 'falls'} outside the slice and ${misses > 1 ? 'shrink' : 'shrinks'} it. The next`
        : 'Its first point';
    return {
      ...NO_MARKS,
      sentence: `At ${stateInWords(scene, before)}, a uniform sets the slice's height at ${formatExp(-depth, 3)} of the density. Stepping out${law ? '' : ` along ${name}`} gives the interval ${formatInterval(Number(short(left)), Number(short(right)))}. ${shrinking}, ${name} = ${short(after[j])}, is inside: accept.`,
      outcome: 'accepted',
      from: scene.pointOf(before),
      to: scene.pointOf(after),
      rejected: tried.slice(0, -1).map(({ point }) => along(point[j])),
      path: law
        ? [scene.pointOf(before), along(before[j]), along(after[j]), scene.pointOf(after)]
        : [before, after].map(scene.pointOf),
      intervals: tried.map(({ notes }) => notes.slice(2).map(along)),
    };
  });
}

/** Its height is this share of the other axis. */
const BUMP = 0.22;

/** The conditional density of variable j, standing on the line along which that variable moves. */
function conditionalShape({ places, axes, logAt, pointOf }: Scene, state: number[], j: number): Curve {
  const side = places.indexOf(j);
  if (side < 0 || places.length < 2) return [];
  const over = (xs: number[]): Curve => xs.map((x) => [x, logAt(state.with(j, x))]);
  // The law may be far narrower than the axis, so it is looked at again where it has its mass.
  const rough = over([...evenPoints(axes[side].from, axes[side].to, 4 * POINTS), state[j]].sort((a, b) => a - b));
  const top = Math.max(...rough.map(([, log]) => log));
  const ends = [rough.findIndex(([, log]) => log > top - 7) - 1, rough.findLastIndex(([, log]) => log > top - 7) + 1];
  const [from, to] = ends.map((i) => (rough[i] ?? rough[Math.max(0, i - 1)])[0]);
  const fine = over(evenPoints(from, to, POINTS));
  const highest = Math.max(top, ...fine.map(([, log]) => log));
  const other = axes[1 - side];
  const curve: Curve = [[from, NO_MASS], ...fine, [to, NO_MASS]];
  return curve.map(([x, log]) => {
    const point = pointOf(state.with(j, x));
    point[1 - side] += BUMP * (other.to - other.from) * Math.exp(log - highest);
    return point;
  });
}

function lawInWords(name: string, { family, form: [, power] }: ConditionalLaw, look?: Look): string {
  const [a, b] = look?.values ?? [];
  if (!family || !(b > 0 && b < Infinity && (a > 0 || family === 'Normal')))
    return `the law of ${name} is the formula along that line`;
  if (family !== 'Gamma') return `${name} is ${family}(${short(a)}, ${short(b)})`;
  return `${power === 1 ? name : `${name}^${power}`} is Gamma(${short(a)}, rate = ${short(b)})`;
}

function gibbsMoves(scene: Scene, { moves: { conditionals = [] } }: Configuration, move: Replayed): Move[] {
  const { names } = scene.target;
  return sweepOf(move).map(([before, after], j): Move => {
    const name = labelOf(names[j]);
    const given = names.length === 2 ? `Given ${labelOf(names[1 - j])} = ${short(before[1 - j])}` : 'Given the others';
    const look = move.looks.find(({ which }) => which === j + 1);
    const law = lawInWords(name, conditionals[j], look);
    const cut = conditionals[j].isCut ? ', kept to the support' : '';
    return {
      ...NO_MARKS,
      sentence: `${names.length > 1 ? `${given}, ${law}${cut}` : 'With one variable, the conditional law is the law itself'}. An exact draw from it gives ${name} = ${short(after[j])}.`,
      outcome: 'accepted',
      from: scene.pointOf(before),
      to: scene.pointOf(after),
      path: [before, after].map(scene.pointOf),
      shape: conditionalShape(scene, before, j),
    };
  });
}

const TELLERS = {
  randomWalk: metropolisMove,
  independence: metropolisMove,
  hamiltonian: hamiltonianMove,
  slice: sliceMoves,
  gibbs: gibbsMoves,
};

export const movesOf = (scene: Scene, configuration: Configuration, replayed: Replayed[]): Move[] =>
  replayed.flatMap((move) => TELLERS[configuration.moves.loop](scene, configuration, move));
