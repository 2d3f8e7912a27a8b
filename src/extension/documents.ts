import * as vscode from 'vscode';

export const LANGUAGE = 'sampler';

export const baseName = (uri: vscode.Uri): string => uri.path.slice(uri.path.lastIndexOf('/') + 1);

/** Where to offer to save something made from a model: beside it, under its name. */
export function suggestedUri(model: vscode.Uri, extension: string): vscode.Uri | undefined {
  const folder =
    model.scheme === 'untitled' ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(model, '..');
  return folder && vscode.Uri.joinPath(folder, `${baseName(model).replace(/\.sampler$/, '')}.${extension}`);
}

export async function revealRange(uri: vscode.Uri, start: number, end: number): Promise<void> {
  const document = await vscode.workspace.openTextDocument(uri);
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  const selection = new vscode.Range(document.positionAt(start), document.positionAt(end));
  await vscode.window.showTextDocument(document, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One, selection });
}
