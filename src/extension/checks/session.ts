// The draws that one lab is checking. They are kept across a reload, and what they came from is watched for changes.
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { CheckedDraws } from '../../core/reports/check/view';
import type { LabRequest } from '../../core/reports/controls';
import { isSameName } from '../../node/platform';
import type { SourceState } from '../../protocol';
import { baseName, isModel } from '../documents';
import { FileWatcher } from '../fileWatcher';
import { fetchDraws, type Fetched, type Source } from './source';
import { askCall, functionSource } from './userFunction';

const { Uri, workspace } = vscode;
const RECORD = 'check.json';

interface Check extends Fetched, Pick<SourceState, 'changed' | 'repeatable'> {
  source: Source;
  /** The time and size of each input, when the draws were made. */
  stamps: string[];
}

interface Lab {
  announce(state: SourceState, isNew: boolean): void;
  checksOnSave(): boolean;
  /** With its sliders and its variable, as they are now. */
  model(): Promise<LabRequest>;
}

const stampOf = (address: string): Thenable<string> =>
  workspace.fs.stat(Uri.parse(address)).then(
    ({ mtime, size, type }) => (type & vscode.FileType.Directory ? '' : `${mtime} ${size}`),
    () => '',
  );

/** A cell has the path of its notebook. */
const isAmong = (inputs: string[], { path }: vscode.Uri): boolean =>
  inputs.some((input) => isSameName(Uri.parse(input).path, path, process.platform));

/** The files whose text in the editor is not the one that was run or read. */
const unsavedAmong = (inputs: string[]): vscode.TextDocument[] =>
  workspace.textDocuments.filter(({ uri, isDirty }) => isDirty && uri.scheme === 'file' && isAmong(inputs, uri));

export class CheckSession {
  private check: Check | undefined;
  private version = 0;
  private running: AbortController | undefined;
  /** What was edited or saved while the code ran. */
  private touched: vscode.Uri[] = [];
  private work: Promise<void>;
  private readonly watcher = new FileWatcher(() => void this.compareStamps());
  private readonly listeners = [
    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && (document.isDirty || document.uri.scheme !== 'file')) this.edited(document.uri);
    }),
    workspace.onDidOpenTextDocument(({ uri, isDirty }) => isDirty && uri.scheme === 'file' && this.edited(uri)),
    workspace.onDidSaveTextDocument((document) => this.saved(document.uri, isModel(document))),
    workspace.onDidSaveNotebookDocument(({ uri }) => this.saved(uri, false)),
  ];

  constructor(
    private readonly root: vscode.Uri,
    private readonly folder: string,
    private readonly lab: Lab,
  ) {
    this.work = this.restore();
  }

  /** The file that holds the draws now. */
  get path(): string | undefined {
    return this.check?.problem ? undefined : this.check?.path;
  }

  get state(): SourceState | undefined {
    if (!this.check) return undefined;
    const { source, repeatable, changed, problem, facts } = this.check;
    const { label, isTable, isStep } = source;
    const hasCall = 'call' in source && repeatable !== undefined;
    return {
      label,
      isTable,
      isStep,
      hasCall,
      facts,
      version: this.version,
      repeatable,
      changed,
      problem,
      isRunning: !!this.running,
    };
  }

  /** The draws, once any run that is under way has ended. */
  async settled(): Promise<(CheckedDraws & { path?: string }) | undefined> {
    for (let awaited; awaited !== this.work;) await (awaited = this.work);
    return this.state && { ...this.state, path: this.path };
  }

  /** A run that is under way is ended. */
  load(source: Source, isNew = true): Promise<void> {
    return (this.work = this.fetch(source, isNew));
  }

  /** Fetches the draws afresh, from the texts as they are in the editor. */
  async repeat(): Promise<void> {
    const { check } = this;
    if (!check?.repeatable) return;
    await Promise.all(unsavedAmong(check.inputs).map((document) => document.save()));
    if (this.check?.source === check.source) await this.load(check.source, false);
  }

  async editCall(memory: vscode.Memento): Promise<void> {
    const { source, inputs = [] } = this.check ?? {};
    const call = source && 'call' in source && (await askCall(source.call, memory, source.memo));
    if (!call) return;
    await Promise.all(unsavedAmong(inputs).map((document) => document.save()));
    await this.load(functionSource(await workspace.openTextDocument(Uri.parse(source.code)), call, source.memo));
  }

  dispose(): void {
    this.running?.abort();
    [this.check, this.running] = [undefined, undefined];
    this.version++;
    for (const part of [this.watcher, ...this.listeners]) part.dispose();
  }

  private async fetch(source: Source, isNew: boolean): Promise<void> {
    this.running?.abort();
    const running = (this.running = new AbortController());
    const repeatable = 'text' in source ? undefined : 'file' in source ? 'file' : 'code';
    const known = 'file' in source ? [source.file] : isNew ? [] : (this.check?.inputs ?? []);
    this.touched = [];
    this.version++;
    this.check = { source, repeatable, inputs: known, stamps: [], mayHaveOthers: repeatable === 'code' };
    this.announce(isNew);
    const started = Date.now();
    const name = `draws-${started}-${this.version}`;
    const fetched = await mkdir(this.folder, { recursive: true })
      .then(() => fetchDraws(this.root, source, join(this.folder, name), running, this.lab.model))
      .catch((error: Error): Fetched => ({ problem: error.message, inputs: known, mayHaveOthers: true }));
    const stamps = await Promise.all(fetched.inputs.map(stampOf));
    if (this.running !== running) return;
    // A file that was written while it was in use may have been read before that. A command may write those that it names.
    const isRecent = (_: string, i: number): boolean =>
      parseFloat(stamps[i]) > started && parseFloat(stamps[i]) <= Date.now();
    if ('code' in source) this.touched.push(...fetched.inputs.filter(isRecent).map((input) => Uri.parse(input)));
    const changed = [...unsavedAmong(fetched.inputs).map(({ uri }) => uri), ...this.touched].find((uri) =>
      isAmong(fetched.inputs, uri),
    );
    this.running = undefined;
    this.version++;
    // The draws themselves are in the file, and need not be in the record too.
    const kept = 'text' in source ? { ...source, text: '' } : source;
    this.keep({ ...fetched, source: kept, repeatable, stamps, changed: changed && baseName(changed) });
    await this.removeDrawsBut(name);
  }

  private keep(check: Check): void {
    this.check = check;
    this.watcher.watch(check.inputs.map((input) => Uri.parse(input)).filter(({ scheme }) => scheme !== 'untitled'));
    this.announce(false);
    // Without the record, the lab says after a reload that the check was not kept.
    writeFile(join(this.folder, RECORD), JSON.stringify(check)).catch(() => {});
  }

  private announce(isNew: boolean): void {
    if (this.state) this.lab.announce(this.state, isNew);
  }

  private async removeDrawsBut(name: string): Promise<void> {
    const names = await readdir(this.folder).catch(() => []);
    for (const old of this.running ? [] : names.filter((each) => each.startsWith('draws-') && each !== name))
      rm(join(this.folder, old), { force: true, maxRetries: 10 }).catch(() => {});
  }

  /** No code is run by a reload. A cell or an untitled text may be another one after it, so it cannot be run again. */
  private async restore(): Promise<void> {
    const check = await readFile(join(this.folder, RECORD), 'utf8')
      .then((text): Check => JSON.parse(text))
      .catch(() => undefined);
    if (!check || this.version > 0) return;
    const { source } = check;
    if ('file' in source) return this.load(source, false);
    const isLost = 'code' in source && /^(untitled|vscode-notebook-cell):/.test(source.code);
    this.keep(isLost ? { ...check, repeatable: undefined } : check);
    for (const { uri } of unsavedAmong(check.inputs)) this.mark(uri);
    await this.compareStamps();
  }

  private async compareStamps(): Promise<void> {
    const { check } = this;
    const stamps = await Promise.all(check?.inputs.map(stampOf) ?? []);
    const changed = check?.inputs.find((_, i) => stamps[i] !== check.stamps[i]);
    if (!changed || this.running || this.check?.stamps !== check?.stamps) return;
    if (check?.repeatable === 'file') await this.load(check.source, false);
    else this.mark(Uri.parse(changed));
  }

  private mark(changed: vscode.Uri): void {
    if (this.running) this.touched.push(changed);
    else if (this.check && !this.check.changed) this.keep({ ...this.check, changed: baseName(changed) });
  }

  private edited(uri: vscode.Uri): void {
    if (this.running || isAmong(this.check?.inputs ?? [], uri)) this.mark(uri);
  }

  /** The verdict follows a model's text already. */
  private saved(uri: vscode.Uri, isOfModel: boolean): void {
    const { check } = this;
    if (!check || !(isAmong(check.inputs, uri) || (check.mayHaveOthers && !isOfModel))) return;
    if (check.repeatable === 'file' || (check.repeatable && this.lab.checksOnSave()))
      void this.load(check.source, false);
    else this.mark(uri);
  }
}
