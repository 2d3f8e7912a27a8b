// The open labs. VS Code's events go to `updatePairs`, and what that returns is done here.
import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { LabRequest } from '../core/reports/controls';
import { restoreState, type SavedState } from '../protocol';
import type { CheckSession } from './checks/session';
import { filesOf } from './dataFiles';
import { isModel } from './documents';
import { LabPanel } from './labPanel';
import { LabStore } from './labStore';
import { afterReload, updatePairs, type Effect, type Pair, type PairingEvent } from './pairing';

const { window, workspace, Uri } = vscode;
const VIEW_TYPE = 'samplerLab.lab';

export const labTabs = (): vscode.Tab[] =>
  window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .filter(({ input }) => input instanceof vscode.TabInputWebview && input.viewType.endsWith(VIEW_TYPE));

/** Saving may trim a text, or end it with a line break. */
const isSameText = (a: vscode.TextDocument, b: vscode.TextDocument): boolean =>
  a.getText().replace(/\s/g, '') === b.getText().replace(/\s/g, '');

export class Labs {
  readonly root: vscode.Uri;
  /** What is remembered for this workspace. */
  readonly memory: vscode.Memento;
  private readonly store: LabStore;
  private pairs: Pair[];
  /** The labs that are loaded, by their ids. */
  private readonly open = new Map<string, LabPanel>();
  private readonly changes = new vscode.EventEmitter<void>();
  /** The active model, its text or its lab's result may have changed. */
  readonly onDidChange = this.changes.event;

  constructor(context: vscode.ExtensionContext) {
    [this.root, this.memory, this.store] = [context.extensionUri, context.workspaceState, new LabStore(context)];
    this.pairs = afterReload(this.store.pairs);
  }

  listen(): vscode.Disposable[] {
    const noteTabs = (): unknown => this.dispatch({ type: 'tabs', titles: labTabs().map(({ label }) => label) });
    noteTabs();
    return [
      this.changes,
      this.store,
      window.onDidChangeActiveTextEditor(() => this.changes.fire()),
      window.onDidChangeVisibleTextEditors(() => this.changes.fire()),
      // A tab that is moved to another group is closed and opened, in two events.
      window.tabGroups.onDidChangeTabs(({ closed }) => closed.length > 0 && setTimeout(noteTabs, 500)),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const isEmptied = document.isUntitled && document.getText() === '';
        if (contentChanges.length > 0) this.dispatch({ type: 'edited', uri: String(document.uri), isEmptied });
        if (isModel(document)) this.changes.fire();
      }),
      workspace.onDidOpenTextDocument(({ uri }) => {
        this.dispatch({ type: 'edited', uri: String(uri) });
        this.changes.fire();
      }),
      // A change of language is told as a close too, but leaves the document open.
      workspace.onDidCloseTextDocument(
        ({ uri, isUntitled, isClosed }) =>
          isUntitled && isClosed && this.dispatch({ type: 'untitledClosed', uri: String(uri) }),
      ),
      workspace.onDidSaveTextDocument((saved) => {
        const twins = workspace.textDocuments.filter(
          (other) => other.isUntitled && this.has(other.uri) && isSameText(other, saved),
        );
        this.dispatch({ type: 'saved', uri: String(saved.uri), twins: twins.map(({ uri }) => String(uri)) });
      }),
      workspace.onDidRenameFiles(({ files }) => {
        for (const { oldUri, newUri } of files)
          this.dispatch({ type: 'renamed', from: String(oldUri), to: String(newUri) });
      }),
      window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel, state?: Partial<SavedState>) => this.restore(panel, restoreState(state)),
      }),
    ];
  }

  /** Whether a document has a lab, loaded or not. */
  has(uri: vscode.Uri): boolean {
    return this.pairs.some((pair) => pair.uri === String(uri));
  }

  of(uri: vscode.Uri): LabPanel | undefined {
    return this.open.get(this.pairs.find((pair) => pair.uri === String(uri) && pair.isLoaded)?.id ?? '');
  }

  /** A model's text, with the controls of its lab if it has one. */
  async requestFor(document: vscode.TextDocument): Promise<LabRequest> {
    const id = this.pairs.find(({ uri }) => uri === String(document.uri))?.id;
    const { controls } = this.of(document.uri)?.saved ?? this.store.savedOf(id);
    return { text: document.getText(), files: await filesOf(document), controls };
  }

  /** The user's draws that a model's lab is checking. The lab is loaded if it has to be. */
  async checkOf(uri: vscode.Uri): ReturnType<CheckSession['settled']> {
    if (this.has(uri) && !this.of(uri)) this.show(await workspace.openTextDocument(uri));
    return this.of(uri)?.checks.settled();
  }

  /** The model that a command is about: that of the active lab or editor, or else one that is in view. */
  activeDocument(): vscode.TextDocument | undefined {
    const labs = [...this.open.values()];
    const editors = [window.activeTextEditor, ...window.visibleTextEditors];
    const edited = editors.find((editor) => isModel(editor?.document));
    return (labs.find(({ panel }) => panel.active) ?? edited ?? labs.find(({ panel }) => panel.visible))?.document;
  }

  show(document: vscode.TextDocument): LabPanel {
    const uri = String(document.uri);
    const titles = this.pairs.filter((pair) => pair.uri === uri).map(({ title }) => title);
    const viewColumn = labTabs().find(({ label }) => titles.includes(label))?.group.viewColumn;
    const created = this.dispatch({ type: 'asked', uri, freshId: randomUUID() }, 'create');
    if (!created) return this.of(document.uri) as LabPanel;
    const place = { viewColumn: viewColumn ?? vscode.ViewColumn.Beside, preserveFocus: true };
    // A hidden panel is kept alive, so that a long run or a benchmark is not lost.
    const panel = window.createWebviewPanel(VIEW_TYPE, created.title, place, { retainContextWhenHidden: true });
    return this.adopt(created, panel, document, this.store.savedOf(created.id));
  }

  /** Returns the pair of the effect that the caller carries out itself. */
  private dispatch(event: PairingEvent, own?: Effect['type']): Pair | undefined {
    const { pairs, effects } = updatePairs(this.pairs, event);
    this.pairs = this.store.pairs = pairs;
    for (const effect of effects) this.perform(effect);
    return effects.find(({ type }) => type === own)?.pair;
  }

  private perform({ type, pair }: Effect): void {
    const lab = this.open.get(pair.id);
    if (type === 'reveal') lab?.panel.reveal(undefined, true);
    if (type === 'follow') lab?.follow(Uri.parse(pair.uri), pair.title);
    if (type === 'forget') this.store.forget(pair.id);
    if (type !== 'closeTab') return;
    const tab = labTabs().find(({ label }) => label === pair.title);
    if (lab) lab.panel.dispose();
    else if (tab) void window.tabGroups.close(tab, true).then(undefined, () => {});
  }

  private adopt({ id, title }: Pair, panel: vscode.WebviewPanel, model: vscode.TextDocument, saved: SavedState) {
    const lab = new LabPanel(
      panel,
      model,
      { ...saved, lab: id },
      {
        root: this.root,
        memory: this.memory,
        folder: this.store.folderOf(id),
        onStore: (state) => this.store.save(id, state),
        onOutcome: () => this.changes.fire(),
      },
    );
    panel.title = title;
    panel.iconPath = {
      light: Uri.joinPath(this.root, 'media', 'lab-light.svg'),
      dark: Uri.joinPath(this.root, 'media', 'lab-dark.svg'),
    };
    this.open.set(id, lab);
    panel.onDidChangeViewState(() => this.changes.fire());
    panel.onDidDispose(() => {
      this.open.delete(id);
      this.dispatch({ type: 'labClosed', id });
      this.changes.fire();
    });
    return lab;
  }

  private async restore(panel: vscode.WebviewPanel, saved: SavedState): Promise<void> {
    const uri = this.pairs.find(({ id }) => id === saved.lab)?.uri ?? saved.uri ?? '';
    try {
      const document = await workspace.openTextDocument(Uri.parse(uri, true));
      const pair = this.dispatch({ type: 'restored', id: saved.lab, uri, freshId: randomUUID() }, 'adopt');
      if (pair) this.adopt(pair, panel, document, saved);
    } catch {
      void window.showWarningMessage(`"${panel.title}" was closed, because its model can no longer be opened.`);
      panel.dispose();
    }
  }
}
