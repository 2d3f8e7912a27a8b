import * as vscode from 'vscode';
import { formatCount, plural } from '../../core/base/format';
import { baseName } from '../documents';
import { runCommandJob, showWarnings, unlinked } from '../jobs';
import type { Labs } from '../labs';
import { askWholeNumber } from '../prompts';
import { suggestedUri, throughDisk } from '../saving';
import { modelFor } from './explore';

interface Options {
  draws?: number;
  target?: vscode.Uri;
}

const FILTERS = { CSV: ['csv'], Text: ['txt'], NumPy: ['npy'], 'Raw doubles': ['f64'] };

/** These are the draws that the model's lab shows, or would show. */
export async function saveSamples(labs: Labs, clicked?: unknown, options: Options = {}): Promise<void> {
  const document = await modelFor(labs, clicked);
  if (!document) return;
  const shown = (await labs.requestFor(document)).controls.draws;
  const prompt = `How many draws? The first ${formatCount(shown)} are those that the lab shows. With a Markov chain, they carry on its chain 1.`;
  const draws = options.draws ?? (await askWholeNumber('Save Samples', prompt, shown, 1, 1e12));
  if (!draws) return;
  const target =
    options.target ??
    (await vscode.window.showSaveDialog({ defaultUri: suggestedUri(document.uri, 'csv'), filters: FILTERS }));
  if (!target) return;

  const request = await labs.requestFor(document);
  const count = plural(draws, 'draw');
  const warnings = await throughDisk(target, (path) =>
    runCommandJob(labs.root, `Saving ${count}`, 'saveSamples', { ...request, draws, path }),
  );
  if (!warnings) return;
  void vscode.window.showInformationMessage(
    unlinked(`Saved ${count} to ${baseName(target)}, with seed ${request.controls.seed}.`),
  );
  showWarnings(warnings);
}
