// The draws that one lab is checking: a file, or the output of code that can be run again.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { runChild, type Launch } from '../../node/child';
import type { SourceState } from '../../protocol';
import { unlinked } from '../jobs';

export type Source = { label: string } & (
  | { path: string }
  | { text: string }
  /** `file` is the code's own file, if that is known. Otherwise any save may have changed it. */
  | { launch(target: string): Launch; file?: vscode.Uri }
);

export class CheckSession {
  /** The file that holds the draws now. */
  path: string | undefined;
  private source: Source | undefined;
  private scratch: string | undefined;
  private runs = 0;
  private running: AbortController | undefined;

  constructor(private readonly announce: (state: SourceState) => void) {}

  /** Whether saving this file may change the draws. */
  dependsOn({ fsPath }: vscode.Uri): boolean {
    const { source } = this;
    if (!source || 'text' in source) return false;
    return 'path' in source ? source.path === fsPath : (source.file?.fsPath ?? fsPath) === fsPath;
  }

  /** Takes a new source, or the last one afresh. A run that is under way is ended. */
  async load(source = this.source): Promise<void> {
    if (!source) return;
    const isNew = source !== this.source;
    const running = new AbortController();
    this.running?.abort();
    [this.source, this.running] = [source, running];
    const target = 'path' in source ? source.path : this.freshFile();
    if ('text' in source) writeFileSync(target, source.text);
    const problem = 'launch' in source ? await this.run(source.label, source.launch(target), running) : undefined;
    if (this.running !== running) return;
    this.path = problem ? undefined : target;
    this.announce({ label: source.label, isNew, repeatable: !('text' in source), problem });
  }

  dispose(): void {
    this.running?.abort();
    this.running = undefined;
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  }

  private freshFile(): string {
    this.scratch ??= mkdtempSync(join(tmpdir(), 'sampler-lab-'));
    rmSync(join(this.scratch, String(this.runs - 1)), { force: true });
    return join(this.scratch, String(++this.runs));
  }

  private async run(label: string, launch: Launch, running: AbortController): Promise<string | undefined> {
    if (!vscode.workspace.isTrusted) return 'Code is run only in a trusted workspace.';
    const seconds = vscode.workspace.getConfiguration('samplerLab').get('timeLimit', 30);
    const notice = {
      location: vscode.ProgressLocation.Notification,
      title: `Sampler Lab: running ${unlinked(label)}`,
      cancellable: true,
    };
    return vscode.window.withProgress(notice, (_, token) => {
      token.onCancellationRequested(() => running.abort());
      return runChild(launch, seconds, running.signal);
    });
  }
}
