/** Past each of these, input is refused at once. */
export const LIMITS = {
  modelLength: 4 * 2 ** 20,
  nesting: 200,
  /** The numbers, names and brackets of one formula. */
  formulaParts: 20_000,
  /** Of the statements that one run needs: all of them, and those with "~", each of which holds a table. */
  statements: 20_000,
  drawnStatements: 2000,
  fewestLayers: 2,
  mostLayers: 4096,
  vectorLength: 10_000,
  drawnLength: 1e6,
  expectedTrials: 1e6,
  /** Of a joint formula: its variables, and the trials that one draw may take on average. */
  jointVariables: 8,
  jointTrials: 20_000,
  /** The approximations in the tests of a check need so many values. */
  fewestChecked: 30,
  /** Of a chain. Vehtari et al. (2021) trust its figures from so many effective draws on. The others fill four bins of a test. */
  fewestEffective: 400,
  fewestIndependent: 100,
  /** Over this, chains plainly disagree. Sound ones pass 1.01 by chance where their effective draws are few. */
  largestRHat: 1.05,
  /** A step into a wall makes a few trajectories in a thousand diverge. More than this share, and a part of the law is avoided. */
  mostDiverged: 0.01,
  checkedValues: 1e8,
  checkedColumns: 100_000,
  /** The variables of one joint check. */
  checkedTogether: 20,
  /** Of a compressed file. It leaves room for the most values as doubles. */
  unpackedBytes: 1e9,
} as const;

export const OUTSIDE_WORKSPACE = 'in an untrusted workspace, a model reads only files inside that workspace';
