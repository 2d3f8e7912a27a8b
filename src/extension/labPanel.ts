// One lab: relays a document's text to its panel, and the panel's jobs to a worker.
import * as vscode from 'vscode';
import type { Edit } from '../core/base/diagnostics';
import { encode } from '../core/base/json';
import type { LabOutcome, SavedState, ToHost, ToPanel } from '../protocol';
import { Runner } from '../worker/runner';
import { CheckSession } from './checks/session';
import { DataWatcher, filesOf } from './dataFiles';
import { rangeOf, revealRange, TYPING_PAUSE_MS } from './documents';
import { FileWatcher } from './fileWatcher';
import { workerScript } from './jobs';
import { serveView } from './page';

const { commands, window, workspace } = vscode;

interface Host {
  root: vscode.Uri;
  memory: vscode.Memento;
  /** This lab's own, on the disk. */
  folder: string;
  onStore(saved: SavedState): void;
  onOutcome(): void;
}

export class LabPanel {
  outcome: LabOutcome | undefined;
  readonly checks: CheckSession;
  private readonly runner: Runner;
  private readonly data = new DataWatcher(() => void this.sendDocument(true));
  /** VS Code does not follow a file once its editor is closed. */
  private readonly modelFile = new FileWatcher(() => this.document.isClosed && void this.sendDocument());
  private uri: vscode.Uri;
  /** What was sent before the page was listening. */
  private waiting: ToPanel[] | undefined = [];
  private isDisposed = false;
  private lastRun = 0;
  private lastEdit = 0;
  private typing: NodeJS.Timeout | undefined;

  constructor(
    readonly panel: vscode.WebviewPanel,
    public document: vscode.TextDocument,
    public saved: SavedState,
    private readonly host: Host,
  ) {
    this.uri = document.uri;
    this.runner = new Runner(workerScript(host.root));
    this.checks = new CheckSession(host.root, host.folder, {
      announce: (source, isNew) => this.post({ type: 'source', source, isNew }),
      checksOnSave: () => this.saved.controls.checkOnSave ?? false,
      model: async () => ({
        text: this.document.getText(),
        controls: this.saved.controls,
        files: await filesOf(this.document),
      }),
    });
    const listener = serveView(
      panel.webview,
      host.root,
      'webview.js',
      (message) => this.receive(message),
      () => this.document,
    );
    panel.onDidDispose(() => {
      this.isDisposed = true;
      clearTimeout(this.typing);
      for (const part of [listener, this.runner, this.checks, this.data, this.modelFile]) part.dispose();
    });
  }

  /** Takes up a document that was edited, reopened or renamed: at once, or after a burst of edits when that pauses. */
  follow(uri: vscode.Uri, title: string): void {
    this.uri = uri;
    this.panel.title = title;
    const isBurst = Date.now() - this.lastEdit < TYPING_PAUSE_MS;
    this.lastEdit = Date.now();
    clearTimeout(this.typing);
    this.typing = setTimeout(() => void this.sendDocument(), isBurst ? TYPING_PAUSE_MS : 0);
  }

  post(message: ToPanel): void {
    if (this.waiting) this.waiting.push(message);
    else if (!this.isDisposed) void this.panel.webview.postMessage(encode(message));
  }

  private async sendDocument(hasDataChanged = false): Promise<void> {
    if (this.document.isClosed || String(this.document.uri) !== String(this.uri)) {
      // To open an untitled document would make a new one. A file that has been removed keeps its last text.
      const opened = this.uri.scheme === 'untitled' ? undefined : workspace.openTextDocument(this.uri);
      this.document = (await opened?.then(undefined, () => undefined)) ?? this.document;
    }
    if (this.isDisposed) return;
    const { document } = this;
    // In another folder, the same text names other files.
    const hasNewData = this.data.follow(document) || hasDataChanged;
    this.modelFile.watch(document.isUntitled ? [] : [document.uri]);
    this.post({ type: 'document', uri: String(document.uri), text: document.getText(), hasNewData });
  }

  private async receive(message: ToHost): Promise<void> {
    switch (message.type) {
      case 'ready':
        return this.greet();
      case 'run':
        return this.run(message);
      case 'store':
        this.saved = message.saved;
        return this.host.onStore(message.saved);
      case 'command':
        return commands.executeCommand(
          message.name === 'checkMine' ? 'samplerLab.checkMine' : 'samplerLab.exportCode',
          this.document.uri,
        );
      case 'tried':
        return commands.executeCommand('setContext', `samplerLab.tried.${message.what}`, true);
      case 'checkAgain':
        return this.checks.repeat();
      case 'editCall':
        return this.checks.editCall(this.host.memory);
      case 'cancel':
        return this.runner.cancel();
      case 'reveal':
        return revealRange(this.document.uri, message);
      case 'write':
        return this.write(message.text, message.edits);
    }
  }

  /** A page starts with nothing, also when it has only been moved to another window. */
  private async greet(): Promise<void> {
    const early = this.waiting?.filter(({ type }) => type === 'show' || type === 'source') ?? [];
    const { state: source } = this.checks;
    this.waiting = undefined;
    this.post({ type: 'restore', saved: this.saved });
    for (const message of early) this.post(message);
    if (source) this.post({ type: 'source', source });
    await this.sendDocument();
  }

  private async run({ id, experiment, text, controls, earlier }: ToHost & { type: 'run' }): Promise<void> {
    const tell = (outcome: LabOutcome): void => {
      this.outcome = outcome;
      this.host.onOutcome();
    };
    this.lastRun = id;
    if (experiment === 'preview') tell({ text });
    const files = await filesOf(this.document);
    const request = { text, controls, earlier, files, path: this.checks.path, source: this.checks.state };
    const ending = await this.runner.run(experiment, request, (share) => this.post({ type: 'progress', id, share }));
    this.post({ type: 'ended', id, ending });
    if (id === this.lastRun && (experiment === 'lab' || experiment === 'preview')) tell({ text, ending } as LabOutcome);
  }

  private async write(text: string, edits: Edit[]): Promise<void> {
    const document = await workspace.openTextDocument(this.document.uri);
    const edit = new vscode.WorkspaceEdit();
    for (const each of edits) edit.replace(document.uri, rangeOf(document, each.span), each.text);
    if (document.getText() !== text || !(await workspace.applyEdit(edit)))
      return void window.showWarningMessage('Nothing was written: the file has changed, or cannot be edited.');
    // Undo acts on whatever has the focus.
    await revealRange(document.uri);
  }
}
