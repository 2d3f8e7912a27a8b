// The side bar's compact check of the active model. It mirrors the model's lab, or else runs the same experiment itself.
import * as vscode from 'vscode';
import { encode } from '../core/base/json';
import type { LabOutcome, ToHost, ToSideView } from '../protocol';
import { Runner } from '../worker/runner';
import { DataWatcher } from './dataFiles';
import { baseName, revealRange, TYPING_PAUSE_MS } from './documents';
import { workerScript } from './jobs';
import type { Labs } from './labs';
import { serveView } from './page';

export class SideView implements vscode.WebviewViewProvider {
  private view: vscode.WebviewView | undefined;
  private readonly runner: Runner;
  private readonly data = new DataWatcher(() => void this.start());
  private timer: NodeJS.Timeout | undefined;
  /** What is shown or being worked out, so that it is not done twice. */
  private current: { document: vscode.TextDocument; source: LabOutcome | string } | undefined;

  constructor(private readonly labs: Labs) {
    this.runner = new Runner(workerScript(labs.root));
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    this.view = view;
    serveView(
      view.webview,
      this.labs.root,
      'side.js',
      (message) => this.receive(message),
      () => this.current?.document,
    );
    view.onDidChangeVisibility(() => this.refresh());
    view.onDidDispose(() => (this.view = undefined));
  }

  refresh(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.update(), TYPING_PAUSE_MS);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.runner.dispose();
    this.data.dispose();
  }

  private async receive(message: ToHost): Promise<void> {
    if (message.type === 'reveal' && this.current) await revealRange(this.current.document.uri, message);
    if (message.type === 'ready') await this.start();
  }

  private start(): Promise<void> {
    this.current = undefined;
    return this.update();
  }

  private async update(): Promise<void> {
    const { view, labs } = this;
    const document = labs.activeDocument();
    if (!view?.visible || !document) return;
    const [lab, text] = [labs.of(document.uri), document.getText()];
    // A lab's result for an earlier text tells nothing about this one.
    const source = lab?.outcome?.text === text ? lab.outcome : `${Boolean(lab)} ${text}`;
    if (this.current?.document === document && this.current.source === source) return;
    const current = (this.current = { document, source });
    const show = (outcome: LabOutcome): void => {
      const message: ToSideView = { type: 'outcome', uri: String(document.uri), ...outcome };
      if (this.current === current && this.view === view) void view.webview.postMessage(encode(message));
    };
    this.runner.cancel();
    this.data.follow(document);
    view.description = baseName(document.uri);
    show(typeof source === 'string' ? { text } : source);
    if (!lab) show({ text, ending: await this.runner.run('lab', await labs.requestFor(document)) });
  }
}
