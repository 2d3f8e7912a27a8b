// What the host keeps of its labs across a reload. VS Code gives a panel's own state back only once its tab is shown.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type * as vscode from 'vscode';
import { restoreState, type SavedState } from '../protocol';
import type { Pair } from './pairing';

/** A slider that is dragged changes the state many times a second. */
const WRITE_PAUSE_MS = 300;
const keyOf = (id: string): string => `lab ${id}`;

export class LabStore {
  private readonly due = new Map<string, SavedState>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly context: vscode.ExtensionContext) {}

  get pairs(): Pair[] {
    return this.context.workspaceState.get('pairs', []);
  }

  set pairs(pairs: Pair[]) {
    if (JSON.stringify(pairs) !== JSON.stringify(this.pairs)) void this.context.workspaceState.update('pairs', pairs);
  }

  savedOf(id = ''): SavedState {
    return restoreState(this.due.get(id) ?? this.context.workspaceState.get(keyOf(id)));
  }

  save(id: string, saved: SavedState): void {
    this.due.set(id, saved);
    this.timer ??= setTimeout(() => this.write(), WRITE_PAUSE_MS);
  }

  /** For the draws that a lab is checking. */
  folderOf(id: string): string {
    return join((this.context.storageUri ?? this.context.globalStorageUri).fsPath, 'checks', id);
  }

  forget(id: string): void {
    this.due.delete(id);
    void this.context.workspaceState.update(keyOf(id), undefined);
    // Windows removes no file while a child or a worker still has it open.
    rm(this.folderOf(id), { recursive: true, force: true, maxRetries: 10 }).catch(() => {});
  }

  dispose(): void {
    this.write();
  }

  private write(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const [id, saved] of this.due) void this.context.workspaceState.update(keyOf(id), saved);
    this.due.clear();
  }
}
