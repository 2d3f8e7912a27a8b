import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { openWorkbench } from '../../scripts/editor/workbench.mjs';

/** One VS Code for a file of tests. A test also fails on an error or a breach of the content policy in the panel. */
export function useWorkbench(files, options) {
  let editor;
  beforeAll(async () => void (editor = await openWorkbench(files, options)));
  afterEach(() => expect(editor.errors).toEqual([]));
  afterAll(() => editor?.close());
  const textOf = (selector, frame) =>
    frame
      .locator(selector)
      .allTextContents()
      .then(String, () => '');
  return {
    editor: () => editor,
    sees: (selector, text, frame = editor.lab) =>
      expect.poll(() => textOf(selector, frame), { timeout: 45_000 }).toMatch(text),
    press: (label) => editor.lab.locator('vscode-button, button').getByText(label, { exact: true }).click(),
  };
}
