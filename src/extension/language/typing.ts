// Completion and signature help.
import * as vscode from 'vscode';
import SNIPPETS from '../../../media/snippets.json';
import { signatureAt, wordsAt } from '../../core/editing/assist';

const { Keyword, Class, Function, Constant, Variable, Property } = vscode.CompletionItemKind;
const KINDS = {
  keyword: Keyword,
  family: Class,
  function: Function,
  constant: Constant,
  variable: Variable,
  argument: Property,
};

/** Reading more on every keystroke would hold up other extensions. */
const MOST_CHARACTERS = 100_000;

const textBefore = (document: vscode.TextDocument, position: vscode.Position): string =>
  document.getText(new vscode.Range(document.positionAt(document.offsetAt(position) - MOST_CHARACTERS), position));

/**
 * VS Code's own provider of snippets holds the first list back for seconds. So package.json switches that off for models,
 * and the snippets are offered from here, under another kind.
 */
const templates = (): vscode.CompletionItem[] =>
  Object.values(SNIPPETS).map(({ prefix, description, body }) => ({
    label: prefix,
    kind: vscode.CompletionItemKind.Module,
    detail: description,
    insertText: new vscode.SnippetString(body.join('\n')),
  }));

export function completionsAt(
  document: vscode.TextDocument,
  position: vscode.Position,
  isAfterSpace: boolean,
): vscode.CompletionItem[] {
  const before = textBefore(document, position);
  // A space opens the list only where one of a few words has to follow.
  if (isAfterSpace && !/(~|\busing|\bfrom) $/.test(before.slice(-8))) return [];
  const words = wordsAt(before).map(({ label, kind, detail, insert = label }, i) => ({
    label,
    kind: KINDS[kind],
    detail,
    insertText: new vscode.SnippetString(insert),
    sortText: String(i).padStart(6, '0'),
    command: /\w\(/.test(insert)
      ? { title: 'Show the parameters', command: 'editor.action.triggerParameterHints' }
      : undefined,
  }));
  return /(^|[\n;])\s*\w*$/.test(before.slice(-200)) && words.length > 0 ? [...words, ...templates()] : words;
}

export function signatureHelpAt(
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.SignatureHelp | undefined {
  const found = signatureAt(textBefore(document, position));
  if (!found) return undefined;
  const { label, detail, parameters } = found.signature;
  let end = label.indexOf('(') - 1;
  const signature = new vscode.SignatureInformation(label, detail);
  signature.parameters = parameters.map(
    (each) => new vscode.ParameterInformation([end + 2, (end += 2 + each.label.length)], each.detail),
  );
  return { signatures: [signature], activeSignature: 0, activeParameter: found.active };
}
