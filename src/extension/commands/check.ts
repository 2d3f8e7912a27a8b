// The commands that hand the user's own draws to a lab.

import { parse } from 'node:path';
import * as vscode from 'vscode';
import { chooseLaw } from './chooseLaw';
import { valuesInDebugger } from '../checks/debugger';
import { functionsIn, type FoundFunction } from '../checks/functions';
import type { Source } from '../checks/source';
import { askCall, functionSource } from '../checks/userFunction';
import { baseName, cellsUpTo, isModel } from '../documents';
import type { Labs } from '../labs';
import { askText, pickOne } from '../prompts';
import { modelFor } from './explore';

const { window, workspace } = vscode;

async function checkAgainstModel(labs: Labs, source: Source): Promise<void> {
  const model = labs.activeDocument() ?? (await chooseLaw(labs));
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
  if (uri) await checkAgainstModel(labs, { label: baseName(uri), file: String(uri) });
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

/** The corners of the user's own ziggurat: those that are selected, or else those in a file. */
export async function checkTable(labs: Labs, clicked?: unknown): Promise<void> {
  const editor = window.activeTextEditor;
  if (editor && !editor.selection.isEmpty && !isModel(editor.document)) {
    const text = editor.selections.map((range) => editor.document.getText(range)).join('\n');
    return checkAgainstModel(labs, { label: `the selection in ${baseName(editor.document.uri)}`, text, isTable: true });
  }
  const [uri] =
    clicked instanceof vscode.Uri
      ? [clicked]
      : ((await window.showOpenDialog({ title: 'Check Ziggurat Table', openLabel: 'Check' })) ?? []);
  if (uri) await checkAgainstModel(labs, { label: baseName(uri), file: String(uri), isTable: true });
}

export async function checkVariable(labs: Labs, clicked?: unknown): Promise<void> {
  const found = await valuesInDebugger(clicked);
  // The lab in view may be about something else, so the law is always shown.
  const model = found && (await chooseLaw(labs));
  if (model) await labs.show(model).checks.load({ label: `${found.name} in the debugger`, text: found.csv });
}

export async function checkClipboard(labs: Labs): Promise<void> {
  await checkAgainstModel(labs, { label: 'the clipboard', text: await vscode.env.clipboard.readText() });
}

/** The function at or above the cursor; failing that, one that the user picks. */
async function chooseFunction(found: FoundFunction[], line: number): Promise<FoundFunction | undefined> {
  const atCursor = found.findLast((each) => each.line <= line) ?? (found.length === 1 ? found[0] : undefined);
  const items = found.map((each) => ({ ...each, label: each.name }));
  return atCursor ?? pickOne(items, { title: 'Which function makes the draws?' });
}

async function mayRunCells(count: number): Promise<boolean> {
  const message = `Run the ${count === 1 ? 'cell' : `${count} cells`} above this one, and then the function?`;
  const detail =
    'They run in a new process, so your kernel is not touched, but whatever they write to files is written again.';
  return count < 1 || (await window.showWarningMessage(message, { modal: true, detail }, 'Run')) !== undefined;
}

export function checkFunction(labs: Labs): Promise<void> {
  const { activeTextEditor: editor, activeNotebookEditor: notebook } = window;
  // A cell may be selected without holding the cursor.
  const cell = notebook?.notebook.getCells(notebook.selection).at(0)?.document;
  return cell && cell !== editor?.document
    ? checkFunctionIn(labs, cell, -1)
    : checkFunctionIn(labs, editor?.document, editor?.selection.active.line ?? -1);
}

async function checkFunctionIn(
  labs: Labs,
  document: vscode.TextDocument | undefined,
  line: number,
  law?: vscode.TextDocument,
): Promise<void> {
  const found = document ? functionsIn(document.getText(), document.languageId) : [];
  if (!document || found.length === 0)
    return void window.showInformationMessage(
      'Put the cursor in a JavaScript, TypeScript or Python function. For other code, use Check Output of a Command.',
    );
  if (!mayRunCode()) return;
  const chosen = await chooseFunction(found, line);
  if (!chosen) return;
  const memo = `call ${document.uri.with({ fragment: '' })} ${chosen.name}`;
  const call = await askCall(labs.memory.get(memo, chosen.call), labs.memory, memo);
  if (!call || !(await mayRunCells(cellsUpTo(document).length - 1))) return;
  if (document.uri.scheme === 'file' && document.isDirty && !(await document.save())) return;
  // The lab in view may be about something else, so the law is always shown.
  const model = law ?? (await chooseLaw(labs));
  if (model) await labs.show(model).checks.load(functionSource(document, call, memo));
}

let lastCommand = '';

export async function checkCommand(labs: Labs): Promise<void> {
  if (!mayRunCode()) return;
  const { shell } = vscode.env;
  const prompt = `A command that prints numbers. It runs in the workspace folder, in ${parse(shell).name || 'a shell'}.`;
  const command = await askText({
    title: 'Check Output of a Command',
    prompt,
    value: lastCommand,
    placeHolder: 'Rscript draws.R',
  });
  if (!command?.trim()) return;
  lastCommand = command;
  await checkAgainstModel(labs, { label: command, command });
}

/** The lab's own way in: it knows the law, and asks where the draws are. */
export async function checkMine(labs: Labs, clicked?: unknown): Promise<void> {
  const law = await modelFor(labs, clicked);
  if (!law) return;
  const inFile = async (code: vscode.TextDocument | undefined): Promise<void> =>
    code && checkFunctionIn(labs, code, -1, law);
  const browse = async (): Promise<void> => {
    const [uri] =
      (await window.showOpenDialog({ filters: { Code: ['py', 'js', 'mjs', 'cjs', 'ts', 'mts', 'cts'] } })) ?? [];
    return inFile(uri && (await workspace.openTextDocument(uri)));
  };
  const open = workspace.textDocuments.filter(
    (each) => each.uri.scheme !== 'vscode-notebook-cell' && functionsIn(each.getText(), each.languageId).length > 0,
  );
  const items = [
    ...open.map((code) => ({ label: `A function in ${baseName(code.uri)}`, run: () => inFile(code) })),
    { label: 'A function in a file…', description: 'Python, JavaScript or TypeScript', run: browse },
    { label: 'A file of draws…', description: 'text, CSV, Excel, NumPy or MATLAB', run: () => checkFile(labs) },
    { label: 'Numbers in the clipboard', run: () => checkClipboard(labs) },
    { label: 'The output of a command…', description: 'any language', run: () => checkCommand(labs) },
    { label: "My ziggurat's table…", description: 'its corners, selected or in a file', run: () => checkTable(labs) },
  ];
  await (await pickOne(items, { title: 'Where are your draws?' }))?.run();
}
