// Every question to the user. None closes on losing the focus, which a lab can take at any moment as it loads.
import * as vscode from 'vscode';
import { formatCount } from '../core/base/format';

export const askText = (options: vscode.InputBoxOptions): Thenable<string | undefined> =>
  vscode.window.showInputBox({ ...options, ignoreFocusOut: true });

export const pickOne = <Item extends vscode.QuickPickItem>(
  items: Item[],
  options: Pick<vscode.QuickPickOptions, 'title' | 'placeHolder'>,
): Thenable<Item | undefined> => vscode.window.showQuickPick(items, { ...options, ignoreFocusOut: true });

/** A list that depends on what has been typed. */
export async function pickOrType<Item extends vscode.QuickPickItem>(
  itemsFor: (typed: string) => Item[],
  options: { title: string; placeholder: string },
): Promise<Item | undefined> {
  const picker = Object.assign(vscode.window.createQuickPick<Item>(), options, { ignoreFocusOut: true });
  picker.items = itemsFor('');
  picker.onDidChangeValue((value) => (picker.items = itemsFor(value.trim())));
  const picked = await new Promise<Item | undefined>((resolve) => {
    picker.onDidAccept(() => {
      // Enter may come before the list has caught up with the text.
      const [selected] = picker.selectedItems;
      resolve(picker.items.includes(selected) ? selected : picker.items.find(({ kind }) => !kind));
    });
    picker.onDidHide(() => resolve(undefined));
    picker.show();
  });
  picker.dispose();
  return picked;
}

const read = (text: string): number => (text.trim() ? Number(text.replace(/[\s_]|,(?=\d{3}\b)/g, '')) : NaN);

export async function askWholeNumber(
  title: string,
  prompt: string,
  value: number,
  least: number,
  most: number,
): Promise<number | undefined> {
  const isValid = (count: number): boolean => Number.isInteger(count) && count >= least && count <= most;
  const validateInput = (text: string): string | undefined =>
    isValid(read(text)) ? undefined : `Give a whole number from ${formatCount(least)} to ${formatCount(most)}.`;
  const answer = await askText({ title, prompt, value: String(value), validateInput });
  return answer === undefined ? undefined : read(answer);
}
