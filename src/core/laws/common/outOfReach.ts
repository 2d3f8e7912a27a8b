// Why the true law of a sound model could not be worked out.
import { Refusal, type Span } from '../../base/diagnostics';
import { formatBound, formatCount, formatNumber, listInWords } from '../../base/format';

/** Two numbers that a comparison or a floor meets, and that may be equal on paper. `when` gives the draws, in words. */
export interface Tie {
  of: 'comparison' | 'floor';
  when: string;
  values: [number, number];
}

export const tieInWords = ({ of, when, values }: Tie): string =>
  `rounding decides a ${of}${when}: it meets ${listInWords(values.map((x) => formatNumber(x, 17)))}, which ${values[0] === values[1] ? 'may differ' : 'may be equal'} on paper. Write it in whole numbers, or move the limit a little`;

/** `names` and `name` are labels of variables. */
export type Obstacle =
  | { kind: 'entangled'; names: string[] }
  | { kind: 'joint'; names: string[] }
  | { kind: 'nested integral'; names: string[] }
  | { kind: 'too many values'; names?: string[] }
  | { kind: 'too many tables'; most: number }
  | { kind: 'too many analyses'; name: string }
  | { kind: 'too many turns' }
  | { kind: 'too sharp'; name: string }
  | { kind: 'too narrow' }
  | { kind: 'too rare' }
  | { kind: 'too long' }
  | { kind: 'unsettled marginal' }
  | { kind: 'too inexact'; error: number }
  | { kind: 'beyond doubles' }
  | { kind: 'infinite part' }
  | { kind: 'rounded atoms' }
  | { kind: 'unlike components'; name: string }
  | { kind: 'drawn index'; name: string }
  | { kind: 'no count'; name: string }
  /** The audit failed, and this is why. */
  | { kind: 'tie'; tie: Tie }
  /** The audit found P(X <= x) to be `stated` by the law, and `drawn` in the draws. */
  | { kind: 'audit'; x: number; stated: number; drawn: number };

const someOf = (names: string[]): string =>
  names.length > 6 ? `${names.slice(0, 4).join(', ')} and ${formatCount(names.length - 4)} more` : listInWords(names);

function obstacleInWords(obstacle: Obstacle): string {
  switch (obstacle.kind) {
    case 'entangled':
      return `it would take a sum or an integral over ${someOf(obstacle.names)} together, which do not come apart into independent parts`;
    case 'joint':
      return `${someOf(obstacle.names)} are tied by a joint formula of more than two variables`;
    case 'nested integral':
      return `it would take an integral over ${someOf(obstacle.names)} together`;
    case 'too many values':
      return `it would take a sum over too many values${obstacle.names ? ` of ${someOf(obstacle.names)}` : ''}`;
    case 'too many tables':
      return `it would take more than ${obstacle.most} operations on tables`;
    case 'too many analyses':
      return `the law of ${obstacle.name} would have to be analysed too often`;
    case 'too many turns':
      return 'a formula has too many turns and jumps';
    case 'too sharp':
      return `it moves too sharply with ${obstacle.name} to be integrated`;
    case 'too narrow':
      return 'a part of it spans too few doubles to be tabulated';
    case 'too rare':
      return 'its conditions are too rare, or never hold';
    case 'too long':
      return 'it would take too long to work out';
    case 'unsettled marginal':
      return 'the integral of its joint formula over the other variables could not be worked out in some seconds';
    case 'too inexact':
      return `its CDF could be worked out only to within ${formatBound(Math.min(1, obstacle.error))}`;
    case 'beyond doubles':
      return 'a part of it lies beyond the range of doubles';
    case 'infinite part':
      return 'a part of it is sometimes infinite, as a division by zero is';
    case 'rounded atoms':
      return 'the places of its atoms depend on rounding';
    case 'unlike components':
      return `the components of ${obstacle.name} are not all alike`;
    case 'drawn index':
      return `the index in ${obstacle.name} is drawn`;
    case 'no count':
      return `the length in ${obstacle.name} is no whole number from 0 on`;
    case 'tie':
      return tieInWords(obstacle.tie);
    case 'audit':
      return `the law that was worked out disagrees with the model's own draws: it puts ${formatNumber(obstacle.stated, 5)} at or below ${formatNumber(obstacle.x)}, where ${formatNumber(obstacle.drawn, 5)} of them lie`;
  }
}

/** The model is sound and can be drawn, but its true law cannot be worked out. */
export class OutOfReach extends Refusal {
  /** With a `subject`, the message is a whole sentence about that variable. */
  constructor(
    readonly obstacle: Obstacle,
    subject?: string,
    span?: Span,
  ) {
    const cause = obstacleInWords(obstacle);
    const whole = `the true law of ${subject} is out of reach: ${cause}. Draws can still give its numbers: use "estimate"`;
    super(subject ? whole : cause, span);
  }
}

export function withinReach<T>(work: () => T): T | OutOfReach {
  try {
    return work();
  } catch (error) {
    if (error instanceof OutOfReach) return error;
    throw error;
  }
}
