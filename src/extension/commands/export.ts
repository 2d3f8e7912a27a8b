// The commands that take a model out of the lab, with its sliders and layers as they are set there.
import { execFile } from 'node:child_process';
import * as vscode from 'vscode';
import type { Language } from '../../core/codegen/language';
import { openerOf } from '../../node/platform';
import { baseName } from '../documents';
import { runCommandJob, showWarnings, unlinked } from '../jobs';
import type { LabPanel } from '../labPanel';
import type { Labs } from '../labs';
import { loadLater } from '../load';
import { askText, pickOne } from '../prompts';
import { saveBytes, suggestedUri, throughDisk } from '../saving';
import { modelFor } from './explore';

const { window } = vscode;
const TITLE = 'Export Sampler Code';

async function pickLanguage(name?: string): Promise<Language | undefined> {
  const { LANGUAGES } = await loadLater();
  if (name) return LANGUAGES.find((language) => language.name === name);
  const items = LANGUAGES.map((language) => ({
    label: language.label,
    description: `.${language.extension}`,
    language,
  }));
  return (await pickOne(items, { title: TITLE, placeHolder: 'Which language?' }))?.language;
}

interface CodeOptions {
  language?: string;
  name?: string;
  target?: vscode.Uri;
  /** Adds an entry point that returns every variable. */
  all?: boolean;
}

/** Whether to take the fast layer count in place of the one that the lab shows. */
async function askFast(shown: number, fast: number): Promise<boolean | undefined> {
  const items = [
    { label: `${fast} layers`, description: 'fast', isFast: true },
    { label: `${shown} layers`, description: 'the ziggurat that the lab shows', isFast: false },
  ];
  return (await pickOne(items, { title: TITLE, placeHolder: 'How many layers?' }))?.isFast;
}

async function askAll(subject: string): Promise<boolean | undefined> {
  const items = [
    { label: subject, description: 'the variable that the lab shows', all: false },
    { label: 'Every variable', description: 'adds a function that returns them all', all: true },
  ];
  return (await pickOne(items, { title: TITLE, placeHolder: 'What should it draw?' }))?.all;
}

/** What the lab shows, as choices for the export. A caller that names the language is asked nothing. */
async function choicesFor(lab: LabPanel | undefined, options: CodeOptions) {
  const ending = lab?.outcome?.ending;
  if (options.language || ending?.status !== 'done') return { all: options.all };
  const { run, variables } = ending.report;
  const { EXPORTED_LAYERS } = await loadLater();
  const all = options.all ?? (variables.length > 1 && (await askAll(run.variable)));
  if (all === undefined || run.layers === undefined || run.layers === EXPORTED_LAYERS)
    return all === undefined ? undefined : { all };
  const isFast = await askFast(run.layers, EXPORTED_LAYERS);
  return isFast === undefined ? undefined : { all, layers: isFast ? EXPORTED_LAYERS : run.layers };
}

export async function exportCode(labs: Labs, clicked?: unknown, options: CodeOptions = {}): Promise<void> {
  const document = await modelFor(labs, clicked);
  const language = document && (await pickLanguage(options.language));
  if (!document || !language) return;
  const { nameProblem } = await loadLater();
  const validateInput = (text: string): string | undefined => nameProblem(text, language);
  const name =
    options.name ??
    (await askText({
      title: TITLE,
      prompt: 'The name of the function',
      value: language.defaultName,
      validateInput,
    }));
  if (!name) return;
  const choices = await choicesFor(labs.of(document.uri), options);
  if (!choices) return;
  const request = { ...(await labs.requestFor(document)), language: language.name, name, ...choices };
  const result = await runCommandJob(labs.root, 'Exporting the sampler', 'exportCode', request);
  if (!result) return;
  const defaultUri = suggestedUri(document.uri, language.extension, name);
  const target = options.target ?? (await window.showSaveDialog({ defaultUri, title: TITLE }));
  if (!target) return;
  await saveBytes(target, Buffer.from(result.source));
  await window.showTextDocument(target, { viewColumn: vscode.ViewColumn.One, preview: false });
  showWarnings(result.warnings);
}

function openInBrowser(page: vscode.Uri): void {
  const launch = openerOf(page.fsPath, process.platform);
  if (!launch) return void vscode.env.openExternal(page);
  const options = { env: { ...process.env, ...launch.env }, windowsHide: true };
  execFile(launch.command, launch.args, options, (error) => error && window.showErrorMessage(unlinked(error.message)));
}

export async function exportReport(
  labs: Labs,
  clicked?: unknown,
  options: { target?: vscode.Uri } = {},
): Promise<void> {
  const document = await modelFor(labs, clicked);
  if (!document) return;
  const dialog = {
    defaultUri: suggestedUri(document.uri, 'html'),
    filters: { HTML: ['html'] },
    title: 'Export Report',
  };
  const target = options.target ?? (await window.showSaveDialog(dialog));
  if (!target) return;
  const checked = await labs.checkOf(document.uri);
  const request = { ...(await labs.requestFor(document)), title: baseName(document.uri), checked };
  const isSaved = await throughDisk(target, (path) =>
    runCommandJob(labs.root, 'Writing the report', 'saveReport', { ...request, path }),
  );
  if (!isSaved) return;
  // The browser is on the user's machine, which a remote file is not.
  const actions = vscode.env.remoteName || target.scheme !== 'file' ? [] : ['Open in Browser'];
  void window
    .showInformationMessage(unlinked(`Saved the report as ${baseName(target)}.`), ...actions)
    .then((action) => void (action && openInBrowser(target)));
}
