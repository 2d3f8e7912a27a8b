// The commands that open the lab at one of its tabs.
import { LIMITS } from '../../core/base/limits';
import type { Labs } from '../labs';
import { askWholeNumber } from '../prompts';
import { modelFor } from './explore';

export async function openLab(labs: Labs, clicked?: unknown, options: { variable?: string } = {}): Promise<void> {
  const document = await modelFor(labs, clicked);
  const lab = document && labs.show(document);
  if (options.variable) lab?.post({ type: 'show', variable: options.variable });
}

export async function buildTable(labs: Labs, clicked?: unknown, options: { layers?: number } = {}): Promise<void> {
  const document = await modelFor(labs, clicked);
  if (!document) return;
  const last = labs.of(document.uri)?.saved.controls.layers ?? 256;
  const layers =
    options.layers ??
    (await askWholeNumber('Build Ziggurat Table', 'How many layers?', last, LIMITS.fewestLayers, LIMITS.mostLayers));
  if (layers) labs.show(document).post({ type: 'show', tab: 'table', layers });
}

export async function runBenchmark(labs: Labs, clicked?: unknown): Promise<void> {
  const document = await modelFor(labs, clicked);
  if (document) labs.show(document).post({ type: 'show', tab: 'benchmark' });
}
