import * as vscode from 'vscode';
import { formatCount } from '../../core/base/format';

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
  const answer = await vscode.window.showInputBox({ title, prompt, value: String(value), validateInput });
  return answer === undefined ? undefined : read(answer);
}
