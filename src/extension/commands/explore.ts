import * as vscode from 'vscode';
import { LANGUAGE } from '../documents';
import { readExamples, type Example } from '../examples';
import type { Labs } from '../labs';
import { pickOrType } from '../prompts';

interface Item extends vscode.QuickPickItem {
  text?: string;
  /** All that a search looks through. */
  keywords?: string;
}

/** A whole model or a function stands as it is; a family or a bare formula becomes the law of x. */
function asModel(typed: string): string {
  if (/[~∼]|\\sim\b|^\W*\w+\([^()]*\) *=[^=]/.test(typed)) return `${typed}\n`;
  const isLaw =
    /^((log)?(density|pmf)|weights|cdf |quantile|histogram|points|data)\b|^([\d.]+ *\* *)?([A-Z][a-z]\w*|F|GEV|PERT)\((?!.*\bx\b)/.test(
      typed,
    );
  return `x ~ ${isLaw ? '' : 'density '}${typed}\n`;
}

function itemsOf(examples: Example[]): Item[] {
  return examples.flatMap(({ topic, title, text }, i) => {
    const description = text
      .split(/\r?\n/)
      .filter((line) => /^[^#]/.test(line))
      .join('; ');
    const heading =
      topic === examples[i - 1]?.topic ? [] : [{ label: topic, kind: vscode.QuickPickItemKind.Separator }];
    return [...heading, { label: title, description, text, keywords: `${topic} ${text}`.toLowerCase() }];
  });
}

async function pickModel(root: vscode.Uri): Promise<string | undefined> {
  const examples = itemsOf(await readExamples(root));
  const itemsFor = (typed: string): Item[] => {
    const own = { label: typed, description: 'explore this formula', alwaysShow: true, text: asModel(typed) };
    const words = typed.toLowerCase().split(/\s+/);
    const found = examples.filter(({ keywords }) => keywords && words.every((word) => keywords.includes(word)));
    const isSearch = /^[\p{L}\s'-]{2,}$/u.test(typed) && found.length > 0;
    return !typed ? examples : isSearch ? found.map((item) => ({ ...item, alwaysShow: true })) : [own];
  };
  const picked = await pickOrType(itemsFor, {
    title: 'Explore a Density',
    placeholder: 'Type a formula in x, such as x * exp(-2*x) on [0.5, inf), or search the examples',
  });
  return picked?.text;
}

/** Opens a new model with its lab. Without `typed` it asks for a formula or an example. */
export async function explore(
  labs: Labs,
  typed?: unknown,
  isBeside?: unknown,
): Promise<vscode.TextDocument | undefined> {
  const content = typeof typed === 'string' ? asModel(typed) : await pickModel(labs.root);
  return content === undefined ? undefined : (await openModel(labs, content, isBeside === true)).document;
}

/** The walkthrough asks for a model beside itself, so that it stays in sight. */
export async function openModel(labs: Labs, content: string, isBeside = false): Promise<vscode.TextEditor> {
  const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  const editor = await vscode.window.showTextDocument(
    document,
    isBeside ? vscode.ViewColumn.Two : vscode.ViewColumn.One,
  );
  labs.show(document);
  return editor;
}

/** The model that was clicked, or the active one, or else a new one. */
export async function modelFor(labs: Labs, clicked: unknown): Promise<vscode.TextDocument | undefined> {
  if (clicked instanceof vscode.Uri && clicked.scheme !== 'webview-panel')
    return vscode.workspace.openTextDocument(clicked);
  return labs.activeDocument() ?? explore(labs);
}
