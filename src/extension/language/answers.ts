// The answer at the end of each `estimate` line, in the models that are in sight.
import * as vscode from 'vscode';
import type { Answer } from '../../core/reports/estimate/view';
import { DEFAULT_CONTROLS } from '../../protocol';
import { Runner } from '../../worker/runner';
import { filesOf } from '../dataFiles';
import { isModel, LANGUAGE, rangeOf } from '../documents';
import { diagnosticOf } from './diagnostics';

/** Longer than that of the squiggles, since a million draws take longer than they do. */
const TYPING_PAUSE_MS = 500;

export class Answers implements vscode.InlayHintsProvider {
  private readonly collection = vscode.languages.createDiagnosticCollection('sampler estimates');
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChangeInlayHints = this.changes.event;
  /** Those found so far, for the text as it is now. */
  private readonly found = new WeakMap<vscode.TextDocument, { answers: Answer[]; isDone: boolean }>();
  private readonly runner: Runner;
  private timer: NodeJS.Timeout | undefined;

  constructor(script: string) {
    this.runner = new Runner(script);
  }

  listen(): vscode.Disposable[] {
    const { languages, window, workspace } = vscode;
    return [
      this,
      languages.registerInlayHintsProvider(LANGUAGE, this),
      window.onDidChangeVisibleTextEditors(() => this.schedule()),
      workspace.onDidCloseTextDocument(({ uri }) => this.collection.delete(uri)),
      workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration('samplerLab.answers'))
          workspace.textDocuments.forEach((document) => this.forget(document));
      }),
    ];
  }

  /** An answer to an older text would be a wrong one, so it goes at once. */
  forget(document: vscode.TextDocument): void {
    if (!isModel(document)) return;
    this.found.delete(document);
    this.show(document);
    this.schedule();
  }

  /** A hint wraps with its line, so the answer to a long line stays in sight. */
  provideInlayHints(document: vscode.TextDocument): vscode.InlayHint[] {
    return (this.found.get(document)?.answers ?? []).map(({ span, text, details }) => {
      const { end } = document.lineAt(rangeOf(document, span).end).range;
      const hint = new vscode.InlayHint(end, ` ${text}`);
      return Object.assign(hint, { paddingLeft: true, tooltip: details.join(' ') || undefined });
    });
  }

  dispose(): void {
    clearTimeout(this.timer);
    for (const each of [this.runner, this.collection, this.changes]) each.dispose();
  }

  private schedule(): void {
    this.runner.cancel();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.work(), TYPING_PAUSE_MS);
  }

  private async work(): Promise<void> {
    const { timer } = this;
    for (const document of new Set(vscode.window.visibleTextEditors.map((editor) => editor.document).filter(isModel))) {
      const text = document.getText();
      if (!/\bestimate\b/i.test(text) || !vscode.workspace.getConfiguration('samplerLab', document).get('answers'))
        continue;
      const state = this.found.get(document) ?? { answers: [], isDone: false };
      this.found.set(document, state);
      while (!state.isDone) {
        const request = {
          text,
          files: await filesOf(document),
          controls: DEFAULT_CONTROLS,
          line: state.answers.length,
        };
        const ending = timer === this.timer ? await this.runner.run('answer', request) : undefined;
        if (!ending || timer !== this.timer) return;
        // A model that is refused as a whole has its squiggle already.
        if (ending.status === 'done' && ending.report) state.answers.push(ending.report);
        else state.isDone = true;
        this.show(document);
      }
    }
  }

  private show(document: vscode.TextDocument): void {
    const { answers = [] } = this.found.get(document) ?? {};
    this.changes.fire();
    this.collection.set(
      document.uri,
      answers.flatMap(({ problems }) => problems.map((problem) => diagnosticOf(document, problem))),
    );
  }
}
