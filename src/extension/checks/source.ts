// Where a user's draws come from, and how they are fetched.
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import * as vscode from 'vscode';
import type { CallFacts } from '../../core/reports/check/cost';
import type { LabRequest } from '../../core/reports/controls';
import { runChild, type Launch } from '../../node/child';
import { inShell } from '../../node/platform';
import { unlinked } from '../jobs';
import { prepareStep } from './starts';
import { fileOf, launchFunction } from './userFunction';

const { Uri, window, workspace } = vscode;

/** Plain data, so that it outlasts a reload. `file` and `code` are the addresses of documents. */
export type Source = { label: string; isTable?: boolean; isStep?: boolean } & (
  { file: string } | { text: string } | { command: string } | { code: string; call: string; memo?: string }
);

export interface Fetched {
  /** The file that holds the draws. */
  path?: string;
  problem?: string;
  facts?: CallFacts;
  /** The addresses of the files that the draws are known to depend on. */
  inputs: string[];
  /** There may be others, so that any save may change the draws. */
  mayHaveOthers?: boolean;
}

async function run(label: string, launch: Launch, running: AbortController): Promise<string | undefined> {
  if (running.signal.aborted) return 'It was cancelled.';
  const seconds = workspace.getConfiguration('samplerLab').get('timeLimit', 30);
  const notice = {
    location: vscode.ProgressLocation.Notification,
    title: `Sampler Lab: running ${unlinked(label)}`,
    cancellable: true,
  };
  return window.withProgress(notice, (_, token) => {
    token.onCancellationRequested(() => running.abort());
    return runChild(launch, seconds, running.signal);
  });
}

/** The words of a command that are files. */
function filesNamedIn(command: string, cwd = ''): string[] {
  const words = [...command.matchAll(/"([^"]+)"|'([^']+)'|[^\s"'|&;<>]+/g)].map(
    (word) => word[1] ?? word[2] ?? word[0],
  );
  return words.map((word) => resolve(cwd, word)).filter((path) => existsSync(path));
}

const addressesOf = (paths: string[]): string[] => paths.map((path) => String(Uri.file(path)));

const jsonAt = <T>(path: string): Promise<T | undefined> =>
  readFile(path, 'utf8')
    .then((text): T => JSON.parse(text))
    .catch(() => undefined);

const ENDED_EARLY = 'The code ended its own process before it had given its draws.';

/** Draws that are not a file on this machine's disk are put into `target`. A step starts from draws of the `model`. */
export async function fetchDraws(
  root: vscode.Uri,
  source: Source,
  target: string,
  running: AbortController,
  model: () => Promise<LabRequest>,
): Promise<Fetched> {
  if ('text' in source) return writeFile(target, source.text).then(() => ({ path: target, inputs: [] }));
  if ('file' in source) {
    const uri = Uri.parse(source.file);
    if (uri.scheme !== 'file') await writeFile(target, await workspace.fs.readFile(uri));
    return { path: uri.scheme === 'file' ? uri.fsPath : target, inputs: [source.file] };
  }
  if (!workspace.isTrusted) throw new Error('Code is run only in a trusted workspace.');
  if ('command' in source) {
    const cwd = workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file')?.uri.fsPath;
    const launch = { ...inShell(source.command, vscode.env.shell), output: target, cwd };
    const problem = await run(source.label, launch, running);
    return { path: target, problem, inputs: addressesOf(filesNamedIn(source.command, cwd)), mayHaveOthers: true };
  }
  const document = await workspace.openTextDocument(Uri.parse(source.code));
  const step = source.isStep
    ? await prepareStep(root, await model(), source.call, `${target}.starts`, running.signal)
    : undefined;
  if (typeof step === 'string') return { problem: step, inputs: [String(fileOf(document))] };
  const task = { call: source.call, step, target, reads: `${target}.reads`, facts: `${target}.facts` };
  const failure = await run(source.label, await launchFunction(root, document, task), running);
  // Code that was ended from outside leaves neither.
  const listed = await jsonAt<string[]>(task.reads);
  const facts = await jsonAt<CallFacts>(task.facts);
  const inputs = [...new Set([String(fileOf(document)), ...addressesOf(listed ?? [])])];
  const problem = failure ?? (facts ? undefined : ENDED_EARLY);
  return { path: target, problem, facts: step ? undefined : facts, inputs, mayHaveOthers: !listed };
}
