import * as vscode from 'vscode';
import { isSameName } from '../node/platform';
import { baseName } from './documents';

/** A file is often written in several steps. */
const WRITING_PAUSE_MS = 200;

/** Tells when any of some files has been written, made or removed, by whatever program. */
export class FileWatcher {
  private watchers: vscode.Disposable[] = [];
  private watched = '';
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onChange: () => void) {}

  /** Returns whether these are other files than before. */
  watch(files: vscode.Uri[]): boolean {
    if (String(files) === this.watched) return false;
    this.dispose();
    this.watched = String(files);
    const folderOf = (file: vscode.Uri): string => String(vscode.Uri.joinPath(file, '..'));
    this.watchers = [...new Set(files.map(folderOf))].map((folder) => {
      const names = files.filter((file) => folderOf(file) === folder).map(baseName);
      const pattern = new vscode.RelativePattern(vscode.Uri.parse(folder), '*');
      const watcher = vscode.workspace.createFileSystemWatcher(pattern);
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete])
        event((uri) => names.some((name) => isSameName(baseName(uri), name, process.platform)) && this.changed());
      return watcher;
    });
    return true;
  }

  dispose(): void {
    clearTimeout(this.timer);
    for (const watcher of this.watchers.splice(0)) watcher.dispose();
  }

  private changed(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.onChange, WRITING_PAUSE_MS);
  }
}
