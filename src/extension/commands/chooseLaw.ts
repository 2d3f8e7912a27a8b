// Asks which law some draws should follow.
import * as vscode from 'vscode';
import { explore } from './explore';
import { baseName, isModel } from '../documents';
import type { Labs } from '../labs';
import { pickOrType } from '../prompts';

const { workspace } = vscode;

interface Item extends vscode.QuickPickItem {
  open(): Thenable<vscode.TextDocument | undefined>;
}

const inOneLine = (document: vscode.TextDocument): string =>
  document
    .getText()
    .slice(0, 2000)
    .replace(/#.*/g, '')
    .trim()
    .replace(/\s*\n\s*/g, '; ');

/** The model in view comes first, then other open ones, then the workspace's. A law that is typed is taken as it is. */
export async function chooseLaw(labs: Labs): Promise<vscode.TextDocument | undefined> {
  const open = [...new Set([labs.activeDocument() ?? [], workspace.textDocuments.filter(isModel)].flat())];
  // Not every VS Code can search files.
  const files: vscode.Uri[] = await workspace
    .findFiles('**/*.sampler', '**/node_modules/**', 200)
    .then(undefined, () => []);
  const models: Item[] = [
    ...open.map((document) => ({
      label: baseName(document.uri),
      description: inOneLine(document),
      open: async () => document,
    })),
    ...files
      .filter((uri) => !open.some((document) => String(document.uri) === String(uri)))
      .map((uri) => ({ label: workspace.asRelativePath(uri), open: () => workspace.openTextDocument(uri) })),
    { label: 'An example…', open: () => explore(labs) },
  ];
  const itemsFor = (typed: string): Item[] => {
    const found = models.filter(({ label }) => label.toLowerCase().includes(typed.toLowerCase()));
    return found.length > 0
      ? found
      : [{ label: typed, description: 'check against this law', alwaysShow: true, open: () => explore(labs, typed) }];
  };
  const picked = await pickOrType(itemsFor, {
    title: 'Which law should the draws follow?',
    placeholder: 'Pick a model, or type a law such as Normal(0, 1)',
  });
  return picked?.open();
}
