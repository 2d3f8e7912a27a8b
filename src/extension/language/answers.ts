// The answer at the end of each `estimate` line, in the models that are in sight.
import * as vscode from 'vscode';
import type { Answer } from '../../core/reports/estimate/view';
import { DEFAULT_CONTROLS } from '../../protocol';
import { Runner } from '../../worker/runner';
import { filesOf } from '../dataFiles';
import { isModel, rangeOf } from '../documents';
import { diagnosticOf } from './diagnostics';

/** Longer than that of the squiggles, since a million draws take longer than they do. */
const TYPING_PAUSE_MS = 500;

export class Answers {
  private readonly collection = vscode.languages.createDiagnosticCollection('sampler estimates');
  private readonly style = vscode.window.createTextEditorDecorationType({
    after: { color: new vscode.ThemeColor('editorInlayHint.foreground'), margin: '0 0 0 2em' },
  });
  /** Those found so far, for the text as it is now. */
  private readonly found = new WeakMap<vscode.TextDocument, { answers: Answer[]; isDone: boolean }>();
  private readonly runner: Runner;
  private timer: NodeJS.Timeout | undefined;

  constructor(script: string) {
    this.runner = new Runner(script);
  }

  listen(): vscode.Disposable[] {
    const { window, workspace } = vscode;
    return [
      this,
      window.onDidChangeVisibleTextEditors((editors) => {
        for (const { document } of editors) this.show(document);
        this.schedule();
      }),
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

  dispose(): void {
    clearTimeout(this.timer);
    for (const each of [this.runner, this.collection, this.style]) each.dispose();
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
    if (!isModel(document)) return;
    const { answers = [] } = this.found.get(document) ?? {};
    const decorations = answers.map(({ span, text, details }): vscode.DecorationOptions => {
      const { end } = document.lineAt(rangeOf(document, span).end).range;
      const hoverMessage = details.length > 0 ? new vscode.MarkdownString().appendText(details.join(' ')) : undefined;
      return { range: new vscode.Range(end, end), hoverMessage, renderOptions: { after: { contentText: text } } };
    });
    for (const editor of vscode.window.visibleTextEditors)
      if (editor.document === document) editor.setDecorations(this.style, decorations);
    this.collection.set(
      document.uri,
      answers.flatMap(({ problems }) => problems.map((problem) => diagnosticOf(document, problem))),
    );
  }
}
