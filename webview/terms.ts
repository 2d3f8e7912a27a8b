// What the lab's own words mean. Each is explained where it is shown, when it is pointed at.
import { h } from './dom';

const MEANINGS = new Map(
  Object.entries({
    'fast accept':
      'The point lay in the part of its layer that is wholly under the curve, so it was taken with no test.',
    'wedge, accepted':
      'The point lay where the curve crosses its layer. A height was drawn, and it was under the curve.',
    'wedge, rejected':
      'The point lay where the curve crosses its layer. A height was drawn, and it was over the curve.',
    'base rectangle':
      'The bottom layer is a rectangle and a tail together. The point fell in the rectangle, which is all under the curve.',
    tail: 'The point fell past the base rectangle, or beside a pole, and was drawn by a slower route that is exact too.',
    '±3σ band': 'A sound sampler ends a bar inside this band 369 times in 370.',
    'true law': 'Worked out from the model, with no draws.',
    'M × proposal': 'The envelope: the proposal, scaled up by M until it covers the target.',
    'area of each layer':
      'All layers have this area, so each is picked equally often. The bottom one includes the tail.',
    "the rectangle's share of the bottom layer":
      'The bottom layer is a rectangle and a tail. When it is picked, this is the chance of the rectangle.',
    'accepted at once': 'The share of this layer that is wholly under the curve.',
    'chance per pass': 'A pass picks one layer and one point in it. A draw takes passes until one is accepted.',
    'off by': 'Observed less expected, in standard deviations. Beyond 3 is rare.',
    'most misplaced': 'The stretch whose count of draws is furthest from what the law gives it.',
    Layers: 'How many rectangles of equal area cover the density. More are faster, and fewer are easier to see.',
    '95% interval': 'An interval that is made in this way holds the true value in 95 runs of 100.',
    diverged: 'The leapfrog steps were too long for the curvature there, and the energy blew up. The move is rejected.',
    contours: 'Lines of equal density, which hold about 25%, 50%, 75%, 90% and 99% of the mass in the picture.',
    'R-hat':
      'The spread of all the chains over that within each. Above 1.01 they disagree. It cannot see what they all missed.',
    'effective draws': 'How many independent draws would place the bulk of the law as well as these states do.',
    'effective draws a second': 'For an exact method, every draw. For a chain, its effective draws.',
    'Autocorrelation time': '1 + 2 Σ ρ: so many states tell as much of the mean as one independent draw does.',
    Seed: 'The same seed gives the same draws.',
  }),
);

export const meaningOf = (text: string): string | undefined => MEANINGS.get(text);

export const term = (text: string): HTMLElement | string =>
  MEANINGS.has(text) ? h('span', { class: 'term', title: meaningOf(text) }, text) : text;
