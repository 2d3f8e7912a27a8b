/** How one pass through the loop can end. All but `wedgeRejected` yield a draw. */
export const OUTCOMES = ['fast', 'wedgeAccepted', 'wedgeRejected', 'base', 'tail'] as const;
export type Outcome = (typeof OUTCOMES)[number];
