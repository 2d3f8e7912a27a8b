// Squiggles and their quick fixes, for every open model.
import * as vscode from 'vscode';
import type { Problem } from '../../core/editing/diagnose';
import { Runner } from '../../worker/runner';
import { DataWatcher, filesOf } from '../dataFiles';
import { isModel, rangeOf } from '../documents';

/** Longer than the lab's, so that the picture comes first and a word is not marked while it is typed. */
const TYPING_PAUSE_MS = 300;
const SEVERITIES = { error: vscode.DiagnosticSeverity.Error, warning: vscode.DiagnosticSeverity.Warning };

export function diagnosticOf(document: vscode.TextDocument, { message, severity, span }: Problem): vscode.Diagnostic {
  const range = rangeOf(document, span ?? { start: 0, end: 0 });
  return Object.assign(new vscode.Diagnostic(range, message, SEVERITIES[severity]), { source: 'Sampler Lab' });
}

export class Diagnostics implements vscode.CodeActionProvider {
  private readonly collection = vscode.languages.createDiagnosticCollection('sampler');
  private readonly found = new WeakMap<vscode.TextDocument, { version: number; problems: Problem[] }>();
  /** The models that are due, the most recently edited last. */
  private readonly due = new Set<vscode.TextDocument>();
  private readonly watchers = new Map<vscode.TextDocument, DataWatcher>();
  private readonly runner: Runner;
  private timer: NodeJS.Timeout | undefined;

  /** `changed` is told whenever a model is opened or edited, or one of its data files changes. */
  constructor(
    script: string,
    private readonly changed: (document: vscode.TextDocument) => void,
  ) {
    this.runner = new Runner(script);
  }

  listen(): vscode.Disposable[] {
    const { workspace } = vscode;
    workspace.textDocuments.forEach((document) => this.schedule(document));
    return [
      this,
      workspace.onDidOpenTextDocument((document) => this.schedule(document)),
      workspace.onDidChangeTextDocument(
        ({ document, contentChanges }) => contentChanges.length > 0 && this.schedule(document),
      ),
      workspace.onDidCloseTextDocument((document) => {
        this.due.delete(document);
        this.collection.delete(document.uri);
        this.watchers.get(document)?.dispose();
        this.watchers.delete(document);
      }),
    ];
  }

  provideCodeActions(document: vscode.TextDocument, range: vscode.Range): vscode.CodeAction[] {
    const { version, problems = [] } = this.found.get(document) ?? {};
    if (version !== document.version) return [];
    return problems.flatMap((problem) => {
      const diagnostic = diagnosticOf(document, problem);
      if (!diagnostic.range.intersection(range)) return [];
      return (problem.fixes ?? []).map(({ title, span, text }, _, all) => {
        const edit = new vscode.WorkspaceEdit();
        edit.replace(document.uri, rangeOf(document, span), text);
        return {
          title,
          kind: vscode.CodeActionKind.QuickFix,
          edit,
          diagnostics: [diagnostic],
          isPreferred: all.length === 1,
        };
      });
    });
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.runner.dispose();
    this.collection.dispose();
    for (const watcher of this.watchers.values()) watcher.dispose();
  }

  private schedule(document: vscode.TextDocument): void {
    if (!isModel(document)) return;
    this.changed(document);
    this.due.delete(document);
    this.due.add(document);
    this.runner.cancel();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.work(), TYPING_PAUSE_MS);
  }

  private async work(): Promise<void> {
    for (const document of [...this.due].reverse()) {
      const { version } = document;
      const watcher = this.watchers.get(document) ?? new DataWatcher(() => this.schedule(document));
      this.watchers.set(document, watcher);
      watcher.follow(document);
      const ending = await this.runner.run('diagnose', { text: document.getText(), files: await filesOf(document) });
      if (ending.status === 'cancelled') return;
      if (!this.due.delete(document)) continue;
      const reason = ending.status === 'failed' ? ending.message : '';
      const problems: Problem[] =
        ending.status === 'done'
          ? ending.report
          : [{ severity: 'warning', message: `This model could not be checked. ${reason}` }];
      this.found.set(document, { version, problems });
      this.collection.set(
        document.uri,
        problems.map((problem) => diagnosticOf(document, problem)),
      );
    }
  }
}
