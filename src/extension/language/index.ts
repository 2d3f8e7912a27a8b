import * as vscode from 'vscode';
import { Runner } from '../../worker/runner';
import { isModel, LANGUAGE } from '../documents';
import { workerScript } from '../jobs';
import { loadLater } from '../load';
import { Diagnostics } from './diagnostics';

/**
 * VS Code loads a language's snippets for the first list of completions, which then comes up to seconds late, after the
 * user has given up on it. So one list is asked for as soon as a model is in view.
 */
function prepareCompletion(): vscode.Disposable {
  const ask = (editor?: vscode.TextEditor): void => {
    if (!editor || !isModel(editor.document)) return;
    listener.dispose();
    const place = [editor.document.uri, new vscode.Position(0, 0)];
    vscode.commands.executeCommand('vscode.executeCompletionItemProvider', ...place).then(undefined, () => {});
  };
  const listener = vscode.window.onDidChangeActiveTextEditor(ask);
  ask(vscode.window.activeTextEditor);
  return listener;
}

export function registerLanguage(root: vscode.Uri): vscode.Disposable[] {
  const { languages } = vscode;
  const [diagnostics, hoverRunner] = [new Diagnostics(workerScript(root)), new Runner(workerScript(root))];
  return [
    ...diagnostics.listen(),
    hoverRunner,
    prepareCompletion(),
    languages.registerCodeActionsProvider(LANGUAGE, diagnostics, {
      providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
    }),
    languages.registerHoverProvider(LANGUAGE, {
      provideHover: async (document, position, token) =>
        (await loadLater()).hoverAt(hoverRunner, document, position, token),
    }),
    languages.registerCompletionItemProvider(
      LANGUAGE,
      {
        provideCompletionItems: async (document, position, _, { triggerCharacter }) =>
          (await loadLater()).completionsAt(document, position, triggerCharacter !== undefined),
      },
      ' ',
    ),
    languages.registerSignatureHelpProvider(
      LANGUAGE,
      {
        provideSignatureHelp: async (document, position) => (await loadLater()).signatureHelpAt(document, position),
      },
      '(',
      ',',
    ),
    languages.registerDocumentSymbolProvider(LANGUAGE, {
      provideDocumentSymbols: async (document) => (await loadLater()).outlineOf(document),
    }),
    languages.registerInlayHintsProvider(LANGUAGE, {
      provideInlayHints: async (document) => (await loadLater()).hintsOf(document),
    }),
    languages.registerCodeLensProvider(LANGUAGE, {
      provideCodeLenses: async (document) => (await loadLater()).lensesOf(document),
    }),
  ];
}
