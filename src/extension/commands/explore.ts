import * as vscode from 'vscode';
import { LANGUAGE } from '../documents';
import { readExamples, type Example } from '../examples';
import type { Labs } from '../labs';

interface Item extends vscode.QuickPickItem {
  text?: string;
}

/** A whole model stands as it is; a family or a bare formula becomes the law of x. */
function asModel(typed: string): string {
  if (/[~∼]/.test(typed)) return `${typed}\n`;
  const isLaw = /^((log)?(density|pmf)|weights)\b|^[A-Z][a-z]\w*\([^x]*$/.test(typed);
  return `x ~ ${isLaw ? '' : 'density '}${typed.replace(/^\w+\(x\)\s*=\s*/, '')}\n`;
}

function itemsOf(examples: Example[]): Item[] {
  return examples.flatMap(({ topic, title, text }, i) => {
    const description = text
      .split(/\r?\n/)
      .filter((line) => /^[^#]/.test(line))
      .join('; ');
    const heading =
      topic === examples[i - 1]?.topic ? [] : [{ label: topic, kind: vscode.QuickPickItemKind.Separator }];
    return [...heading, { label: title, description, text }];
  });
}

async function pickModel(root: vscode.Uri): Promise<string | undefined> {
  const examples = itemsOf(await readExamples(root));
  const picker = vscode.window.createQuickPick<Item>();
  picker.title = 'Explore a Density';
  picker.placeholder = 'Type a formula in x, such as x * exp(-2*x) on [0.5, inf), or pick an example';
  picker.items = examples;
  picker.onDidChangeValue((value) => {
    const typed = value.trim();
    const own = { label: typed, description: 'explore this formula', alwaysShow: true, text: asModel(typed) };
    const namesExample =
      typed.length > 1 && examples.some(({ label, text }) => text && label.toLowerCase().includes(typed.toLowerCase()));
    picker.items = !typed || namesExample ? examples : [own];
  });
  const text = await new Promise<string | undefined>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems[0]?.text));
    picker.onDidHide(() => resolve(undefined));
    picker.show();
  });
  picker.dispose();
  return text;
}

/** Opens a new model with its lab. Without `typed` it asks for a formula or an example. */
export async function explore(labs: Labs, typed?: unknown): Promise<vscode.TextDocument | undefined> {
  const content = typeof typed === 'string' ? asModel(typed) : await pickModel(labs.root);
  if (content === undefined) return undefined;
  const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
  labs.show(document);
  return document;
}

/** The model that was clicked, or the active one, or else a new one. */
export async function modelFor(labs: Labs, clicked: unknown): Promise<vscode.TextDocument | undefined> {
  if (clicked instanceof vscode.Uri && clicked.scheme !== 'webview-panel')
    return vscode.workspace.openTextDocument(clicked);
  return labs.activeDocument() ?? explore(labs);
}
