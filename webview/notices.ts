// Errors, warnings and notes.
import { excerpt, type Diagnostic } from '../src/core/base/diagnostics';
import type { LabReport } from '../src/core/reports/lab';
import type { Problem } from '../src/protocol';
import { h } from './dom';
import { post } from './host';
import { button } from './widgets';

export const capitalised = (text: string): string =>
  text.replace(/^[a-z](?=[a-z]+ )/, (letter) => letter.toUpperCase());

export const readingNotes = ({ readings }: LabReport): HTMLElement[] =>
  readings.map((reading) => h('p', { class: 'note reading' }, reading));

export const warningNotice = ({ message }: Diagnostic): HTMLElement =>
  h('div', { class: 'notice warning' }, h('b', {}, 'Warning: '), message, '.');

function errorNotice({ message, span }: Diagnostic, text: string): HTMLElement {
  const notice = h('div', { class: 'notice error', role: 'alert' }, capitalised(message));
  if (!span || !text.trim()) return notice;
  const { line, column, before, marked, after } = excerpt(text, span);
  const place = h(
    'button',
    { class: 'link', click: () => post({ type: 'reveal', ...span }) },
    `Line ${line}, column ${column}`,
  );
  notice.append(h('div', {}, place, h('code', {}, before, h('mark', {}, marked || ' '), after)));
  return notice;
}

/** Without `retry` there is nothing to press. */
export function problemNotice(problem: Problem & { text: string }, retry?: () => void): HTMLElement {
  if (problem.status === 'refused') return errorNotice(problem.diagnostic, problem.text);
  const message = problem.status === 'failed' ? problem.message : 'Cancelled.';
  return h('div', { class: 'notice buttons', role: 'alert' }, message, retry && button('Run again', retry));
}

/** Dims the results under a problem, and takes them out of reach of the keyboard. */
export function setOutdated(page: HTMLElement, isOutdated: boolean): void {
  page.classList.toggle('outdated', isOutdated);
  for (const result of page.querySelectorAll<HTMLElement>('.result')) result.inert = isOutdated;
}
