// The built panel in a plain browser page, with a real worker behind it. It starts far sooner than a VS Code.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { encode } from '../../src/core/base/json';
import { restoreState } from '../../src/protocol';
import { Runner } from '../../src/worker/runner';
import { offlinePage } from './browser';

/** The report's colours, and the type that VS Code gives a webview. */
const THEME = `${/:root {[^}]*}/.exec(readFileSync('media/report.css', 'utf8'))[0]}
body { margin: 0; font: 13px system-ui, sans-serif; }`;

/** Keeps the box of each text that is painted on a canvas. */
function recordPaintedText() {
  const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...args) {
    this.canvas.texts = [];
    return clearRect.apply(this, args);
  };
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    const size = this.measureText(text);
    const corners = [
      [x - size.actualBoundingBoxLeft, y - size.actualBoundingBoxAscent],
      [x + size.actualBoundingBoxRight, y + size.actualBoundingBoxDescent],
    ].map(([left, top]) => this.getTransform().transformPoint({ x: left, y: top }));
    const [[left, right], [top, bottom]] = ['x', 'y'].map((axis) =>
      corners.map((each) => each[axis]).sort((a, b) => a - b),
    );
    (this.canvas.texts ??= []).push({ text, left, right, top, bottom });
    return fillText.call(this, text, x, y);
  };
}

export async function openPanel({ theme = THEME, script = 'webview.js' } = {}) {
  const [page, runner] = [await offlinePage(), new Runner(resolve('dist/worker.js'))];
  onTestFinished(() => runner.dispose());
  const send = (message) =>
    page.evaluate((data) => window.dispatchEvent(new MessageEvent('message', { data })), encode(message));
  const jobs = new Set();
  const sent = [];
  await page.exposeFunction('toHost', (message) => {
    sent.push(message);
    if (message.type === 'cancel') runner.cancel();
    if (message.type !== 'run') return;
    const job = runner
      .run(message.experiment, { ...message, path: panel.drawsFile, source: panel.source })
      .then((ending) => send({ type: 'ended', id: message.id, ending }))
      .catch(() => {})
      .finally(() => jobs.delete(job));
    jobs.add(job);
  });
  await page.setContent('<!DOCTYPE html><html lang="en"><body></body></html>');
  for (const content of [theme, readFileSync('media/lab.css', 'utf8')]) await page.addStyleTag({ content });
  await page.evaluate(recordPaintedText);
  await page.evaluate(() => (window.acquireVsCodeApi = () => ({ postMessage: window.toHost, setState() {} })));
  await page.addScriptTag({ path: `dist/${script}` });

  /** Until no job is left, and the plots have taken their sizes. */
  async function settle() {
    do {
      await Promise.all(jobs);
      await page.evaluate(async () => {
        for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
      });
    } while (jobs.size > 0);
  }

  const panel = {
    page,
    sent,
    send,
    settle,
    drawsFile: undefined,
    source: undefined,
    async edit(text) {
      await send({ type: 'document', uri: 'file:///model.sampler', text });
      await settle();
    },
    async open(text, saved = {}) {
      await send({ type: 'restore', saved: restoreState(saved) });
      await panel.edit(text);
    },
    async press(label) {
      await page.locator('vscode-button, button').getByText(label, { exact: true }).click();
      await settle();
    },
    async resize(width, height = 800) {
      await page.setViewportSize({ width, height });
      await settle();
    },
  };
  return panel;
}
