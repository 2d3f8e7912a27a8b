// Explore Data: asks what a file leaves open, and starts a model beside it.
import * as vscode from 'vscode';
import { answerInWords, inQuotes, type Answer } from '../../core/base/answers';
import { valuesInDebugger } from '../checks/debugger';
import { filesOf } from '../dataFiles';
import { baseName, defaultScheme } from '../documents';
import { runCommandJob } from '../jobs';
import type { Labs } from '../labs';
import { pickOne } from '../prompts';
import { saveBytes } from '../saving';
import { openModel } from './explore';

const { Uri, window, workspace } = vscode;

function modelOf(name: string, answers: Answer[]): string {
  const column = answers.filter(({ option }) => option === 'column');
  const words = [...new Set([...column, ...answers])].map(answerInWords);
  return `# Without "smooth" the values are resampled. A number after it is the kernel's width.\nx ~ data ${[inQuotes(name), ...words].join(' ')} smooth\n`;
}

async function isTaken(uri: vscode.Uri): Promise<boolean> {
  const untitled = String(uri.with({ scheme: 'untitled' }));
  if (workspace.textDocuments.some((document) => String(document.uri) === untitled)) return true;
  return workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** An untitled document that will be saved beside the data, under their name. */
async function placeBeside(data: vscode.Uri): Promise<vscode.Uri> {
  const stem = baseName(data).replace(/(?<=.)(\.\w+)?(\.gz)?$/i, '');
  for (let count = 1; ; count++) {
    const uri = Uri.joinPath(data, '..', `${stem}${count > 1 ? `-${count}` : ''}.sampler`);
    if (!(await isTaken(uri))) return uri.with({ scheme: 'untitled' });
  }
}

async function ask(name: string, question: string, answers: Answer[]): Promise<Answer | undefined> {
  const items = answers.map((answer) => ({
    label: answer.option === 'column' ? answer.value : answerInWords(answer),
    description: answer.meaning,
    answer,
  }));
  const placeHolder = answers[0].option === 'column' ? 'Which column?' : 'How should it be read?';
  const title = `${name}: ${question}`;
  return (await pickOne(items, { title, placeHolder }))?.answer;
}

/** Undefined if the user gave up, or the file cannot be read. */
async function answersFor(labs: Labs, data: vscode.Uri, name: string): Promise<Answer[] | undefined> {
  const text = modelOf(name, []);
  const files = await filesOf({ uri: data, getText: () => text });
  const given = new Map<Answer['option'], Answer>();
  for (;;) {
    const options = Object.fromEntries([...given].map(([option, { value }]) => [option, value]));
    const found = await runCommandJob(labs.root, `Reading ${name}`, 'surveyData', { text, name, options, files });
    if (!found) return undefined;
    const { question, answers, column } = found;
    if (!question || !answers) {
      if (column && !given.has('column')) given.set('column', { option: 'column', value: column });
      return [...given.values()];
    }
    const answer = await ask(name, question, answers);
    if (!answer) return undefined;
    given.set(answer.option, answer);
  }
}

/** A new model that smooths the values in a file. */
export async function exploreData(labs: Labs, clicked?: unknown): Promise<void> {
  const [uri] =
    clicked instanceof Uri
      ? [clicked]
      : ((await window.showOpenDialog({ title: 'Explore Data', openLabel: 'Explore' })) ?? []);
  if (!uri) return;
  const name = baseName(uri);
  const answers = await answersFor(labs, uri, name);
  if (!answers) return;
  // VS Code cannot save an untitled document straight to another file system than that of the workspace.
  if (uri.scheme !== defaultScheme()) return void (await openModel(labs, modelOf(uri.path, answers)));
  const document = await workspace.openTextDocument(await placeBeside(uri));
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(0, 0), modelOf(name, answers));
  await workspace.applyEdit(edit);
  await window.showTextDocument(document, vscode.ViewColumn.One);
  labs.show(document);
}

/** A model reads its data from a file, so the values of a variable in the debugger are saved first. */
export async function exploreVariable(labs: Labs, clicked?: unknown): Promise<void> {
  const found = await valuesInDebugger(clicked);
  if (!found) return;
  const folder = workspace.workspaceFolders?.[0]?.uri;
  const target = await window.showSaveDialog({
    title: `Save the Values of ${found.name}`,
    defaultUri: folder && Uri.joinPath(folder, `${found.stem}.csv`),
    filters: { CSV: ['csv'] },
  });
  if (!target) return;
  await saveBytes(target, Buffer.from(found.csv));
  await exploreData(labs, target);
}
