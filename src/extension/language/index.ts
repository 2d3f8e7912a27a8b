import * as vscode from 'vscode';
import { LANGUAGE } from '../documents';
import { workerScript } from '../jobs';
import { Diagnostics } from './diagnostics';
import { Hovers } from './hover';
import { LENSES, OUTLINE } from './structure';
import { COMPLETIONS, SIGNATURES } from './typing';

export function registerLanguage(root: vscode.Uri): vscode.Disposable[] {
  const { languages } = vscode;
  const [diagnostics, hovers] = [new Diagnostics(workerScript(root)), new Hovers(workerScript(root))];
  return [
    ...diagnostics.listen(),
    hovers,
    languages.registerCodeActionsProvider(LANGUAGE, diagnostics, {
      providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
    }),
    languages.registerHoverProvider(LANGUAGE, hovers),
    languages.registerCompletionItemProvider(LANGUAGE, COMPLETIONS, ' '),
    languages.registerSignatureHelpProvider(LANGUAGE, SIGNATURES, '(', ','),
    languages.registerDocumentSymbolProvider(LANGUAGE, OUTLINE),
    languages.registerCodeLensProvider(LANGUAGE, LENSES),
  ];
}
