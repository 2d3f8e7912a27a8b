// The commands that hand the user's own draws to a lab.
import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { functionsIn } from '../checks/functions';
import type { Source } from '../checks/session';
import { baseName } from '../documents';
import type { Labs } from '../labs';
import { explore } from './explore';

const { window, workspace } = vscode;
const setting = <T>(name: string, fallback: T): T => workspace.getConfiguration('samplerLab').get(name, fallback);

/** The law to check against: the model in view, one of the workspace's, or a new one. */
async function chooseModel(labs: Labs): Promise<vscode.TextDocument | undefined> {
  const inView = labs.activeDocument();
  // Not every VS Code can search files.
  const files: vscode.Uri[] = inView
    ? []
    : await workspace.findFiles('**/*.sampler', '**/node_modules/**', 200).then(undefined, () => []);
  if (files.length === 0) return inView ?? explore(labs);
  const items = [
    ...files.map((uri) => ({ label: workspace.asRelativePath(uri), uri })),
    { label: 'Type a law…', uri: undefined },
  ];
  const picked = await window.showQuickPick(items, { title: 'Which law should the draws follow?' });
  return picked && (picked.uri ? workspace.openTextDocument(picked.uri) : explore(labs));
}

async function checkAgainstModel(labs: Labs, source: Source): Promise<void> {
  const model = await chooseModel(labs);
  if (model) await labs.show(model).checks.load(source);
}

function mayRunCode(): boolean {
  if (workspace.isTrusted) return true;
  void window
    .showWarningMessage('Sampler Lab runs your code only in a trusted workspace.', 'Manage Workspace Trust')
    .then((action) => void (action && vscode.commands.executeCommand('workbench.trust.manage')));
  return false;
}

export async function checkFile(labs: Labs, clicked?: unknown): Promise<void> {
  const uri =
    clicked instanceof vscode.Uri
      ? clicked
      : (await window.showOpenDialog({ title: 'Check Samples from File', openLabel: 'Check' }))?.[0];
  if (uri) await checkAgainstModel(labs, { label: baseName(uri), path: uri.fsPath });
}

export async function checkSelection(labs: Labs): Promise<void> {
  const editor = window.activeTextEditor;
  if (!editor) return void window.showInformationMessage('Select the numbers in an editor first.');
  const text = editor.selection.isEmpty
    ? editor.document.getText()
    : editor.selections.map((range) => editor.document.getText(range)).join('\n');
  await checkAgainstModel(labs, {
    label: `${editor.selection.isEmpty ? 'the text of' : 'the selection in'} ${baseName(editor.document.uri)}`,
    text,
  });
}

export async function checkClipboard(labs: Labs): Promise<void> {
  await checkAgainstModel(labs, { label: 'the clipboard', text: await vscode.env.clipboard.readText() });
}

/** The function at or above the cursor; failing that, one that the user picks. */
export async function checkFunction(labs: Labs): Promise<void> {
  const editor = window.activeTextEditor;
  const found = editor ? functionsIn(editor.document.getText(), editor.document.languageId) : [];
  if (!editor || found.length === 0) {
    return void window.showInformationMessage(
      'Put the cursor in a top-level JavaScript, TypeScript or Python function. For other code, use Check Output of a Command.',
    );
  }
  if (!mayRunCode()) return;
  const { document, selection } = editor;
  const atCursor =
    found.findLast(({ line }) => line <= selection.active.line) ?? (found.length === 1 ? found[0] : undefined);
  const name =
    atCursor?.name ??
    (await window.showQuickPick(
      found.map((each) => each.name),
      { title: 'Which function makes the draws?' },
    ));
  if (!name) return;
  if (document.isUntitled) return void window.showInformationMessage('Save the file first, so that it can be run.');
  if (document.isDirty && !(await document.save())) return;
  const { uri, languageId } = document;
  const isPython = languageId === 'python';
  const driver = vscode.Uri.joinPath(labs.root, isPython ? 'media/run_function.py' : 'dist/runFunction.js').fsPath;
  const python = (): string => setting('python', '') || (process.platform === 'win32' ? 'python' : 'python3');
  await checkAgainstModel(labs, {
    label: `${name}() in ${baseName(uri)}`,
    file: uri,
    launch: (target) => ({
      command: isPython ? python() : process.execPath,
      args: [driver, uri.fsPath, name, String(setting('functionDraws', 200_000)), target],
      cwd: dirname(uri.fsPath),
      env: { ELECTRON_RUN_AS_NODE: '1', PYTHONDONTWRITEBYTECODE: '1' },
    }),
  });
}

let lastCommand = '';

export async function checkCommand(labs: Labs): Promise<void> {
  if (!mayRunCode()) return;
  const prompt = 'A command that prints numbers. It runs in the workspace folder.';
  const command = await window.showInputBox({
    title: 'Check Output of a Command',
    prompt,
    value: lastCommand,
    placeHolder: 'Rscript draws.R',
  });
  if (!command?.trim()) return;
  lastCommand = command;
  await checkAgainstModel(labs, {
    label: command,
    launch: (output) => ({ command, output, cwd: workspace.workspaceFolders?.[0]?.uri.fsPath }),
  });
}
