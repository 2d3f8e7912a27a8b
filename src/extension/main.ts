import * as vscode from 'vscode';
import * as checks from './commands/check';
import { explore } from './commands/explore';
import { exploreData, exploreVariable } from './commands/exploreData';
import { exploreSelection } from './commands/exploreSelection';
import { exportCode, exportReport } from './commands/export';
import { buildTable, openLab, runBenchmark } from './commands/panels';
import { saveSamples } from './commands/saveSamples';
import { removeCopies } from './dataFiles';
import { isModel } from './documents';
import { ExampleTree } from './exampleTree';
import { Labs, labTabs } from './labs';
import { registerLanguage } from './language';
import { SideView } from './sideView';

const COMMANDS: Record<string, (labs: Labs, ...args: never[]) => Promise<unknown>> = {
  explore,
  exploreSelection,
  exploreData,
  exploreVariable,
  searchExamples: (labs) => explore(labs),
  openLab,
  buildTable,
  runBenchmark,
  saveSamples,
  exportCode,
  exportReport,
  openManual: async ({ root }) =>
    vscode.commands.executeCommand('markdown.showPreview', vscode.Uri.joinPath(root, 'docs', 'README.md')),
  ...checks,
};

export function activate(context: vscode.ExtensionContext): void {
  const { extensionUri, subscriptions } = context;
  const labs = new Labs(context);
  const opened = new WeakSet<vscode.TextDocument>();
  const openIfWanted = (editor?: vscode.TextEditor): void => {
    const document = editor?.document;
    if (!document || !isModel(document) || opened.has(document)) return;
    opened.add(document);
    const isWanted = vscode.workspace.getConfiguration('samplerLab', document).get('openAutomatically');
    if (isWanted && !labs.has(document.uri)) labs.show(document);
  };
  const sideView = new SideView(labs);
  let hasModel = false;
  const followActiveModel = (): void => {
    sideView.refresh();
    if (hasModel === Boolean(labs.activeDocument())) return;
    hasModel = !hasModel;
    void vscode.commands.executeCommand('setContext', 'samplerLab.hasModel', hasModel);
  };
  followActiveModel();
  subscriptions.push(
    ...labs.listen(),
    ...registerLanguage(extensionUri),
    sideView,
    { dispose: removeCopies },
    labs.onDidChange(followActiveModel),
    vscode.window.registerWebviewViewProvider('samplerLab.check', sideView),
    vscode.window.registerTreeDataProvider('samplerLab.examples', new ExampleTree(extensionUri)),
    ...Object.entries(COMMANDS).map(([name, command]) =>
      vscode.commands.registerCommand(
        `samplerLab.${name}`,
        async (...args: never[]) => void (await command(labs, ...args)),
      ),
    ),
    vscode.window.onDidChangeActiveTextEditor(openIfWanted),
  );
  // A lab of an older version is not known until it has been restored, after this, and must not be doubled.
  if (labTabs().length === 0) openIfWanted(vscode.window.activeTextEditor);
}
