// A call of the user's own function, as a source of draws.
import { writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import type { Launch } from '../../node/child';
import type { FunctionJob } from '../../node/functionJob';
import { pathFor } from '../../node/platform';
import { isStepCall } from '../../node/stepCall';
import { baseName, cellsUpTo } from '../documents';
import { askText } from '../prompts';
import { pythonFor } from './python';

/** The file that holds a document, which for a cell is its notebook. */
export const fileOf = (document: vscode.TextDocument): vscode.Uri =>
  cellsUpTo(document)[0]?.notebook.uri ?? document.uri;

/** `memo` is the key under which the user's own call of this function is remembered. */
export const functionSource = (document: vscode.TextDocument, call: string, memo?: string) => ({
  label: `${call} in ${baseName(fileOf(document))}`,
  code: String(document.uri),
  call,
  memo,
  isStep: isStepCall(call),
});

/** Offers a call for editing, and remembers it if it is changed. */
export async function askCall(value: string, memory: vscode.Memento, memo?: string): Promise<string | undefined> {
  const typed = await askText({
    title: 'How is it called?',
    prompt:
      "rng is a generator, uniform() gives a number in [0, 1), and size is the number of draws wanted. For a chain's step, current is its state.",
    value,
    valueSelection: [value.indexOf('(') + 1, Math.max(0, value.lastIndexOf(')'))],
  });
  if (!typed?.trim()) return undefined;
  if (memo && typed !== value) await memory.update(memo, typed);
  return typed;
}

/** What is not a file on this machine's disk is run from its text. */
function textsOf(document: vscode.TextDocument): FunctionJob['cells'] {
  const uri = fileOf(document);
  if (uri !== document.uri)
    return cellsUpTo(document).map((cell) => ({ label: `cell ${cell.index + 1}`, text: cell.document.getText() }));
  return uri.scheme === 'file' ? undefined : [{ label: baseName(uri), text: document.getText() }];
}

export async function launchFunction(
  root: vscode.Uri,
  document: vscode.TextDocument,
  task: Pick<FunctionJob, 'call' | 'step' | 'target' | 'reads' | 'facts'>,
): Promise<Launch> {
  const uri = fileOf(document);
  const workspace = (vscode.workspace.getWorkspaceFolder(uri) ?? vscode.workspace.workspaceFolders?.[0])?.uri;
  const known = workspace?.scheme === 'file' ? workspace.fsPath : undefined;
  const path = uri.scheme === 'file' ? uri.fsPath : join(known ?? homedir(), baseName(uri));
  const folder = known ?? dirname(path);
  const job: FunctionJob = {
    ...task,
    path,
    cells: textsOf(document),
    isTypeScript: document.languageId === 'typescript',
    root: folder,
    count: vscode.workspace.getConfiguration('samplerLab').get('functionDraws', 200_000),
  };
  const jobFile = join(dirname(task.target), 'job.json');
  writeFileSync(jobFile, JSON.stringify(job));
  const [cwd, driver] = [dirname(path), (name: string) => vscode.Uri.joinPath(root, name).fsPath];
  if (document.languageId !== 'python')
    return {
      command: process.execPath,
      args: [driver('dist/runFunction.js'), jobFile],
      cwd,
      env: { ELECTRON_RUN_AS_NODE: '1', NODE_NO_WARNINGS: '1' },
    };
  const command = await pythonFor(uri, folder);
  // Windows spells it "Path", and would take either of two spellings.
  const name = Object.keys(process.env).find((each) => each.toUpperCase() === 'PATH') ?? 'PATH';
  const env = { PYTHONDONTWRITEBYTECODE: '1', [name]: pathFor(command, process.env[name] ?? '', process.platform) };
  return { command, args: [driver('media/run_function.py'), jobFile], cwd, env };
}
