import * as vscode from 'vscode';
import * as checks from './commands/check';
import { explore } from './commands/explore';
import { exportCode, exportReport } from './commands/export';
import { buildTable, openLab, runBenchmark } from './commands/panels';
import { saveSamples } from './commands/saveSamples';
import { LANGUAGE } from './documents';
import { Labs } from './labs';

const COMMANDS: Record<string, (labs: Labs, ...args: never[]) => Promise<unknown>> = {
  explore,
  openLab,
  buildTable,
  runBenchmark,
  saveSamples,
  exportCode,
  exportReport,
  ...checks,
};

export function activate({ extensionUri, subscriptions }: vscode.ExtensionContext): void {
  const labs = new Labs(extensionUri);
  const opened = new WeakSet<vscode.TextDocument>();
  const openIfWanted = (editor?: vscode.TextEditor): void => {
    const document = editor?.document;
    if (document?.languageId !== LANGUAGE || opened.has(document)) return;
    opened.add(document);
    if (vscode.workspace.getConfiguration('samplerLab', document).get('openAutomatically')) labs.show(document);
  };
  subscriptions.push(
    ...labs.listen(),
    ...Object.entries(COMMANDS).map(([name, command]) =>
      vscode.commands.registerCommand(
        `samplerLab.${name}`,
        async (...args: never[]) => void (await command(labs, ...args)),
      ),
    ),
    vscode.window.onDidChangeActiveTextEditor(openIfWanted),
  );
  // A lab from before a reload is restored after this, and must not be doubled.
  const hasLab = vscode.window.tabGroups.all.some(({ tabs }) =>
    tabs.some(({ input }) => input instanceof vscode.TabInputWebview),
  );
  if (!hasLab) openIfWanted(vscode.window.activeTextEditor);
}
