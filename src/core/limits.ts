/** Past each of these, input is refused at once. */
export const LIMITS = {
  modelLength: 4 * 2 ** 20,
  nesting: 200,
  fewestLayers: 2,
  mostLayers: 4096,
  vectorLength: 10_000,
  expectedTrials: 1e6,
  checkedValues: 1e8,
} as const;
