import * as vscode from 'vscode';
import type { Span } from '../core/base/diagnostics';

export const LANGUAGE = 'sampler';
export const TYPING_PAUSE_MS = 60;

export const isModel = (document?: vscode.TextDocument): boolean => document?.languageId === LANGUAGE;

export const rangeOf = (document: vscode.TextDocument, { start, end }: Span): vscode.Range =>
  new vscode.Range(document.positionAt(start), document.positionAt(end));

export const baseName = (uri: vscode.Uri): string => uri.path.slice(uri.path.lastIndexOf('/') + 1);

/** Where VS Code saves an untitled document that has a path. */
export const defaultScheme = (): string => vscode.workspace.workspaceFolders?.[0]?.uri.scheme ?? 'file';

/** Of a document that has not been saved: the folder that it is meant for, or else that of the workspace. */
export function folderOf(uri: vscode.Uri): vscode.Uri | undefined {
  if (uri.scheme !== 'untitled') return vscode.Uri.joinPath(uri, '..');
  if (uri.path.startsWith('/')) return vscode.Uri.joinPath(uri.with({ scheme: defaultScheme() }), '..');
  return vscode.workspace.workspaceFolders?.[0]?.uri;
}

/** Gives a document the focus where it is shown, or else in the first column, with `span` selected. */
export async function revealRange(uri: vscode.Uri, span?: Span): Promise<void> {
  const document = await vscode.workspace.openTextDocument(uri);
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  const selection = span && rangeOf(document, span);
  await vscode.window.showTextDocument(document, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One, selection });
}

/** Of a notebook's cell: the cells of its language, from the first down to itself. */
export function cellsUpTo(document: vscode.TextDocument): vscode.NotebookCell[] {
  const cells = vscode.workspace.notebookDocuments.flatMap((notebook) => notebook.getCells());
  const own = cells.find((cell) => cell.document === document);
  return cells.filter(
    (cell) =>
      cell.notebook === own?.notebook &&
      cell.index <= own.index &&
      cell.kind === vscode.NotebookCellKind.Code &&
      cell.document.languageId === document.languageId,
  );
}
