import * as vscode from 'vscode';
import { Runner } from '../../worker/runner';
import { LANGUAGE } from '../documents';
import { workerScript } from '../jobs';
import { loadLater } from '../load';
import { Answers } from './answers';
import { Diagnostics } from './diagnostics';

export function registerLanguage(root: vscode.Uri): vscode.Disposable[] {
  const { languages } = vscode;
  const answers = new Answers(workerScript(root));
  const diagnostics = new Diagnostics(workerScript(root), (document) => answers.forget(document));
  const hoverRunner = new Runner(workerScript(root));
  return [
    ...answers.listen(),
    ...diagnostics.listen(),
    hoverRunner,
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
