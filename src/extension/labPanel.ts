// One lab: relays a document's text to its panel, and the panel's jobs to a worker.
import * as vscode from 'vscode';
import { encode } from '../core/json';
import { DEFAULT_CONTROLS, type ToHost, type ToPanel } from '../protocol';
import { Runner } from '../worker/runner';
import { CheckSession } from './checks/session';
import { baseName, revealRange, suggestedUri } from './documents';
import { workerScript } from './jobs';
import { pageHtml } from './page';

const TYPING_PAUSE_MS = 60;

export class LabPanel {
  /** As the panel last used them. */
  controls = DEFAULT_CONTROLS;
  readonly checks = new CheckSession((source) => this.post({ type: 'source', source }));
  private readonly runner: Runner;
  /** What was sent before the page was listening. */
  private waiting: ToPanel[] | undefined = [];
  private typing: NodeJS.Timeout | undefined;

  constructor(
    readonly panel: vscode.WebviewPanel,
    public document: vscode.TextDocument,
    root: vscode.Uri,
  ) {
    this.runner = new Runner(workerScript(root));
    const { webview } = panel;
    webview.options = {
      enableScripts: true,
      localResourceRoots: ['dist', 'media'].map((folder) => vscode.Uri.joinPath(root, folder)),
    };
    webview.html = pageHtml(webview, root);
    const listener = webview.onDidReceiveMessage((message: ToHost) =>
      this.receive(message).catch((error: unknown) => vscode.window.showErrorMessage(`Sampler Lab: ${String(error)}`)),
    );
    panel.onDidDispose(() => {
      this.waiting = [];
      clearTimeout(this.typing);
      listener.dispose();
      this.runner.dispose();
      this.checks.dispose();
    });
  }

  /** Takes up a document that was edited, reopened or renamed, once the typing pauses. */
  follow(document: vscode.TextDocument): void {
    this.document = document;
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.sendDocument(), TYPING_PAUSE_MS);
  }

  post(message: ToPanel): void {
    if (this.waiting) this.waiting.push(message);
    else void this.panel.webview.postMessage(encode(message));
  }

  private sendDocument(): void {
    const { uri } = this.document;
    this.panel.title = `Lab: ${baseName(uri)}`;
    this.post({ type: 'document', uri: uri.toString(), text: this.document.getText() });
  }

  private async receive(message: ToHost): Promise<void> {
    switch (message.type) {
      case 'ready': {
        const early = this.waiting?.filter(({ type }) => type === 'show' || type === 'source') ?? [];
        this.waiting = undefined;
        this.sendDocument();
        return early.forEach((each) => this.post(each));
      }
      case 'run': {
        const { id, experiment, text, controls } = message;
        this.controls = controls;
        const ending = await this.runner.run(experiment, { text, controls, path: this.checks.path }, (share) =>
          this.post({ type: 'progress', id, share }),
        );
        return this.post({ type: 'ended', id, ending });
      }
      case 'controls':
        this.controls = message.controls;
        return;
      case 'checkAgain':
        return this.checks.load();
      case 'cancel':
        return this.runner.cancel();
      case 'reveal':
        return revealRange(this.document.uri, message.start, message.end);
      case 'copy':
        vscode.window.setStatusBarMessage('Copied to the clipboard', 3000);
        return vscode.env.clipboard.writeText(message.text);
      case 'save': {
        const target = await vscode.window.showSaveDialog({
          defaultUri: suggestedUri(this.document.uri, message.extension),
        });
        return target && vscode.workspace.fs.writeFile(target, Buffer.from(message.text, message.encoding));
      }
    }
  }
}
