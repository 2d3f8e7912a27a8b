// The module of assembly/chains, bound to one target.
import { lazy } from '../base/lazy';
import { CHAINS_BINARY } from './binary.generated';
import { loops } from './loops';
import type { PointFunction } from './pointFunction';

export type ChainLoop = 'randomWalk' | 'independence' | 'slice' | 'gibbs' | 'hamiltonian';

/** The sources in assembly/chains say what each of these does. */
export interface ChainLoops extends Record<ChainLoop, (count: number, leaps: number) => void> {
  begin(variables: number, onWholeNumbers: boolean): void;
  uniform(): number;
}

interface Imports {
  evaluate: PointFunction;
  refill(supply: number): void;
  conditional(j: number): number;
}

const module = lazy(() => new WebAssembly.Module(CHAINS_BINARY));

export function chainLoops(imports: Imports): ChainLoops {
  const { memory, expOfOne: exp, logOfOne: log } = loops();
  const all = { env: { memory }, frame: { ...imports, exp, log } };
  return { ...new WebAssembly.Instance(module(), all).exports } as unknown as ChainLoops;
}
