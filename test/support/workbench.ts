import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { openWorkbench } from '../../scripts/editor/workbench.mjs';

/** One VS Code for a file of tests. A test also fails on an error or a breach of the content policy in the panel. */
export function useWorkbench(files) {
  let editor;
  beforeAll(async () => void (editor = await openWorkbench(files)));
  afterEach(() => expect(editor.errors).toEqual([]));
  afterAll(() => editor?.close());
  const textOf = (selector) =>
    editor.lab
      .locator(selector)
      .allTextContents()
      .then(String, () => '');
  return {
    editor: () => editor,
    sees: (selector, text) => expect.poll(() => textOf(selector), { timeout: 45_000 }).toMatch(text),
    press: (label) => editor.lab.locator('vscode-button, button').getByText(label, { exact: true }).click(),
  };
}
