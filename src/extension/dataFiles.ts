// The data files that a model names: where they are looked for, and when they change.
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import * as vscode from 'vscode';
import { OUTSIDE_WORKSPACE } from '../core/base/limits';
import type { FileAccess } from '../core/reports/controls';
import { folderOf } from './documents';
import { FileWatcher } from './fileWatcher';

const { Uri, workspace } = vscode;
const MOST_FILES = 20;
let version = 0;

/** As much of a document as tells which files it names. */
type ModelText = Pick<vscode.TextDocument, 'uri' | 'getText'>;

/** By the names that the model gives them. */
function namedIn(document: ModelText): [string, vscode.Uri][] {
  const folder = folderOf(document.uri) ?? Uri.file(homedir());
  const names = [
    ...document.getText().matchAll(/\b(?:data|points|histogram|weights|at|edges|in) +["'“]([^"'”\r\n]+)/gi),
  ].map(([, name]) => name);
  return [...new Set(names)]
    .slice(0, MOST_FILES)
    .map((name) => [
      name,
      folder.scheme === 'file'
        ? Uri.file(resolve(folder.fsPath, name))
        : folder.with({ path: posix.resolve(folder.path, name) }),
    ]);
}

let scratch: string | undefined;
const copies = new Map<string, { path: string; stamp: string }>();

export const removeCopies = (): void => void (scratch && rmSync(scratch, { recursive: true, force: true }));

/** A worker reads only from a disk, so a file of a virtual folder is copied there whenever it has changed. */
async function copyOf(uri: vscode.Uri): Promise<string> {
  const { mtime, size } = await workspace.fs.stat(uri);
  const [known, stamp] = [copies.get(String(uri)), `${mtime} ${size} ${version}`];
  if (known?.stamp === stamp) return known.path;
  scratch ??= mkdtempSync(join(tmpdir(), 'sampler-lab-'));
  const path = known?.path ?? join(scratch, String(copies.size));
  await writeFile(path, await workspace.fs.readFile(uri));
  copies.set(String(uri), { path, stamp });
  return path;
}

async function copiesFor(document: ModelText): Promise<FileAccess> {
  const found: NonNullable<FileAccess['copies']> = [];
  for (const [name, uri] of namedIn(document)) {
    if (!workspace.isTrusted && !workspace.getWorkspaceFolder(uri)) found.push({ name, problem: OUTSIDE_WORKSPACE });
    else
      found.push(
        await copyOf(uri).then(
          (path) => ({ name, path }),
          (error: vscode.FileSystemError) => ({
            name,
            problem: `cannot read it: ${error.code === 'FileNotFound' ? 'no such file' : error.message}`,
          }),
        ),
      );
  }
  return { folder: '', copies: found, version: version + [...copies.values()].map(({ stamp }) => stamp).join() };
}

/** Requests are answered in the order asked, so that an old job never overtakes a newer one. */
let last: Promise<unknown> = Promise.resolve();

export async function filesOf(document: ModelText): Promise<FileAccess> {
  const folder = folderOf(document.uri) ?? Uri.file(homedir());
  if (folder.scheme !== 'file')
    return (last = last.catch(() => {}).then(() => copiesFor(document))) as Promise<FileAccess>;
  const roots =
    workspace.workspaceFolders?.filter(({ uri }) => uri.scheme === 'file').map(({ uri }) => uri.fsPath) ?? [];
  return { folder: folder.fsPath, roots: workspace.isTrusted ? undefined : roots, version };
}

/** Tells of a change in any file that one model names. */
export class DataWatcher extends FileWatcher {
  constructor(onChange: () => void) {
    super(() => {
      version++;
      onChange();
    });
  }

  follow(document: vscode.TextDocument): boolean {
    return this.watch(namedIn(document).map(([, uri]) => uri));
  }
}
