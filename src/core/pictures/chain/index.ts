// The picture of a chain in motion.
import type { Chain } from '../../chains/chain';
import { replay } from '../../chains/replay';
import { labelOf } from '../../functions/identity';
import type { Law } from '../../laws/common/law';
import type { Axis } from '../axis';
import type { Curve } from '../frame';
import { outlineOf, type Outline } from '../outline';
import { movesOf, type Move } from './moves';
import { contoursOf, sceneOf } from './scene';
import type { Traces } from './traces';

export interface ChainPicture {
  /** Of the one or two variables that are shown. */
  names: string[];
  axes: Axis[];
  isWhole: boolean;
  /** Of one variable: its law, and that of independent proposals. */
  target?: Outline;
  proposal?: Outline;
  /** The heights that must be in the picture. A pole is cut off. */
  heights: number[];
  /** Of exactly two variables. */
  contours: Curve[];
  /** Of two or more: some states of each chain. */
  states: Curve[];
  /** Where trajectories that diverged had started. */
  divergences: Curve;
  moves: Move[];
}

/** Enough to see a path cross the law, and few enough to follow it. */
const MOVES = 60;

/** A pole is followed to within this share of the axis. */
const NEAR_POLE = 0.01;

function heightsFor(law: Law, { curve, stems }: Outline, { from, to }: Axis): number[] {
  const poles = law.shape?.().poles ?? [];
  const clear = curve.filter(([x]) => poles.every((pole) => Math.abs(x - pole) > NEAR_POLE * (to - from)));
  return [...clear.map(([, y]) => y), ...stems.map(({ mass }) => mass)];
}

/** `lawOf` gives a variable's true law, if that is at hand. */
export function chainPicture(
  chain: Chain,
  { pair, divergences }: Traces,
  lawOf: (name: string) => Law | undefined,
): ChainPicture {
  const { configuration } = chain;
  const { target, moves } = configuration;
  const { names, law, isWhole } = target;
  const isSweep = moves.loop === 'slice' || moves.loop === 'gibbs';
  const replayed = replay(chain, isSweep ? Math.max(5, Math.ceil(MOVES / names.length)) : MOVES);
  const { places = [0], states = [] } = pair ?? {};
  const laws = places.map((j) => law ?? lawOf(names[j]));
  const scene = sceneOf(target, places, laws, states.flat(), [replayed[0].from, ...replayed.map(({ to }) => to)]);
  const [across] = scene.axes;
  const outline = law && outlineOf(law, across);
  return {
    names: places.map((j) => labelOf(names[j])),
    axes: scene.axes,
    isWhole,
    target: outline,
    heights: law && outline ? heightsFor(law, outline, across) : [],
    proposal: law && moves.proposalLaw && outlineOf(moves.proposalLaw, across),
    contours: names.length === 2 ? contoursOf(scene) : [],
    states,
    divergences: divergences.map(({ state }) => scene.pointOf(state)),
    moves: movesOf(scene, configuration, replayed),
  };
}
