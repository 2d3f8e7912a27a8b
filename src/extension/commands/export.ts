// The commands that take a model out of the lab, with its sliders and layers as they are set there.
import * as vscode from 'vscode';
import type { Language } from '../../core/codegen/language';
import { DEFAULT_NAME, nameProblem } from '../../core/codegen/names';
import { baseName } from '../documents';
import { runCommandJob, showWarnings, unlinked } from '../jobs';
import type { Labs } from '../labs';
import { loadLater } from '../load';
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
  return (await window.showQuickPick(items, { title: TITLE, placeHolder: 'Which language?' }))?.language;
}

interface CodeOptions {
  language?: string;
  name?: string;
  target?: vscode.Uri;
}

export async function exportCode(labs: Labs, clicked?: unknown, options: CodeOptions = {}): Promise<void> {
  const document = await modelFor(labs, clicked);
  const language = document && (await pickLanguage(options.language));
  if (!document || !language) return;
  const validateInput = (text: string): string | undefined => nameProblem(text, language);
  const name =
    options.name ??
    (await window.showInputBox({
      title: TITLE,
      prompt: 'The name of the function',
      value: DEFAULT_NAME,
      validateInput,
    }));
  if (!name) return;
  const request = { ...labs.requestFor(document), language: language.name, name };
  const result = await runCommandJob(labs.root, 'Exporting the sampler', 'exportCode', request);
  if (!result) return;
  const defaultUri = suggestedUri(document.uri, language.extension, name);
  const target = options.target ?? (await window.showSaveDialog({ defaultUri, title: TITLE }));
  if (!target) return;
  await saveBytes(target, Buffer.from(result.source));
  await window.showTextDocument(target, { viewColumn: vscode.ViewColumn.One, preview: false });
  showWarnings(result.warnings);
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
  const request = { ...labs.requestFor(document), title: baseName(document.uri) };
  const isSaved = await throughDisk(target, (path) =>
    runCommandJob(labs.root, 'Writing the report', 'saveReport', { ...request, path }),
  );
  if (!isSaved) return;
  // The browser is on the user's machine, which a remote file is not.
  const actions = vscode.env.remoteName ? [] : ['Open in Browser'];
  void window
    .showInformationMessage(unlinked(`Saved the report as ${baseName(target)}.`), ...actions)
    .then((action) => void (action && vscode.env.openExternal(target)));
}
