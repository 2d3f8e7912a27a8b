// The array that was clicked in the debugger's Variables view, as CSV.
import * as vscode from 'vscode';
import { unlinked } from '../jobs';
import { loadLater } from '../load';
import { JAVASCRIPT, PYTHON, readArray } from './debugArrays';

/** What the view's menu hands to a command. */
interface Clicked {
  container?: { name?: string };
  variable?: { name: string; evaluateName?: string };
}

/** Of the Debug Adapter Protocol: a scope, or a variable. */
interface Item {
  name: string;
  variablesReference: number;
}

/** An expression sees the innermost variable of a name, which need not be the one that was clicked. */
async function isHidden(
  { session, frameId }: vscode.DebugStackFrame,
  { container, variable }: Clicked,
): Promise<boolean> {
  const { scopes }: { scopes: Item[] } = await session.customRequest('scopes', { frameId });
  const own = scopes.findIndex(({ name }) => name === container?.name);
  for (const { variablesReference } of scopes.slice(0, Math.max(0, own))) {
    const { variables }: { variables: Item[] } = await session.customRequest('variables', { variablesReference });
    // At the top level of a Python module, the locals are the globals.
    const isSame = (other: Item): boolean =>
      other.variablesReference === (variable as Partial<Item>).variablesReference;
    if (variables.some((other) => other.name === variable?.name && !isSame(other))) return true;
  }
  return false;
}

async function csvOf(frame: vscode.DebugStackFrame, clicked: Clicked, array: string, stem: string): Promise<string> {
  const { session, frameId } = frame;
  if (await isHidden(frame, clicked))
    throw new Error('an inner variable of the same name hides it; select its own frame in the call stack');
  const notice = {
    location: vscode.ProgressLocation.Notification,
    title: `Sampler Lab: reading ${unlinked(array)}`,
    cancellable: true,
  };
  const { names, rows } = await vscode.window.withProgress(notice, (bar, token) => {
    let shown = 0;
    const progress = (share: number): void => {
      if (token.isCancellationRequested) throw new vscode.CancellationError();
      bar.report({ increment: 100 * (share - shown) });
      shown = share;
    };
    // Adapters shorten least what is meant for the clipboard.
    const evaluate = async (expression: string): Promise<string> =>
      (await session.customRequest('evaluate', { expression, frameId, context: 'clipboard' })).result;
    return readArray(array, /python|debugpy/i.test(session.type) ? PYTHON : JAVASCRIPT, evaluate, progress);
  });
  const cells = rows[0].split(',');
  const columns = cells.map((_, j) => names[j] ?? (cells.length > 1 ? `part ${j + 1}` : stem));
  return `${(await loadLater()).toCsv({ columns, rows: [] })}${rows.join('\n')}\n`;
}

/** Undefined, after a message, if it cannot be read. `stem` is its name as one word. */
export async function valuesInDebugger(
  clicked: unknown,
): Promise<{ name: string; stem: string; csv: string } | undefined> {
  const { variable } = (clicked ?? {}) as Clicked;
  const frame = vscode.debug.activeStackItem;
  if (!variable || !(frame instanceof vscode.DebugStackFrame))
    return void vscode.window.showInformationMessage(
      "Pause a program, and right-click an array in the debugger's Variables view.",
    );
  const name = variable.evaluateName ?? variable.name;
  const stem = /\p{L}[\p{L}\d_]*/u.exec(variable.name)?.[0] ?? 'values';
  try {
    return { name, stem, csv: await csvOf(frame, clicked as Clicked, name, stem) };
  } catch (error) {
    if (!(error instanceof vscode.CancellationError))
      void vscode.window.showErrorMessage(unlinked(`${name} could not be read: ${(error as Error).message}.`));
    return undefined;
  }
}
