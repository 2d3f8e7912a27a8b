import * as vscode from 'vscode';
import { formatOfFile } from '../../core/datafiles/sampleFormats';
import { excerpt } from '../../core/diagnostics';
import { plural } from '../../core/format';
import { DEFAULT_CONTROLS } from '../../protocol';
import { Runner } from '../../worker/runner';
import { baseName, suggestedUri } from '../documents';
import { workerScript } from '../labPanel';
import type { Labs } from '../labs';
import { askWholeNumber } from './ask';
import { modelFor } from './explore';

interface Options {
  draws?: number;
  target?: vscode.Uri;
}

const FILTERS = { CSV: ['csv'], Text: ['txt'], NumPy: ['npy'], 'Raw doubles': ['f64'] };

/** Draws with the lab's method, seed and sliders, if it is open. */
export async function saveSamples(labs: Labs, clicked?: unknown, options: Options = {}): Promise<void> {
  const document = await modelFor(labs, clicked);
  if (!document) return;
  const controls = labs.of(document.uri)?.controls ?? DEFAULT_CONTROLS;
  const draws =
    options.draws ?? (await askWholeNumber('Save Samples', 'How many draws? 1e6 is a million.', 100_000, 1, 1e12));
  if (!draws) return;
  const target =
    options.target ??
    (await vscode.window.showSaveDialog({ defaultUri: suggestedUri(document.uri, 'csv'), filters: FILTERS }));
  if (!target) return;

  const text = document.getText();
  const request = { text, controls: { ...controls, draws }, path: target.fsPath, format: formatOfFile(target.path) };
  const runner = new Runner(workerScript(labs.root), { cancelMs: 10_000, silenceMs: 120_000 });
  const notice = {
    location: vscode.ProgressLocation.Notification,
    title: `Saving ${plural(draws, 'draw')}`,
    cancellable: true,
  };
  const ending = await vscode.window.withProgress(notice, (bar, token) => {
    token.onCancellationRequested(() => runner.cancel());
    let shown = 0;
    return runner.run('saveSamples', request, (share) => {
      bar.report({ increment: 100 * (share - shown) });
      shown = share;
    });
  });
  runner.dispose();

  if (ending.status === 'done') {
    void vscode.window.showInformationMessage(
      `Saved ${plural(draws, 'draw')} to ${baseName(target)}, with seed ${controls.seed}.`,
    );
    for (const warning of ending.report) void vscode.window.showWarningMessage(warning);
  } else if (ending.status === 'refused') {
    const { message, span } = ending.diagnostic;
    void vscode.window.showErrorMessage(
      `Nothing was saved. ${span ? `Line ${excerpt(text, span).line}: ` : ''}${message}`,
    );
  } else if (ending.status === 'failed') void vscode.window.showErrorMessage(`Nothing was saved. ${ending.message}`);
}
