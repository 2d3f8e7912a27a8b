// The model, typeset so that it fits the page. Browsers break no line inside MathML, so a formula is set in pieces.
import type { MathNode } from '../src/core/formula/typeset';
import type { LabReport } from '../src/core/reports/lab';
import { h, math } from './dom';

const textOf = (node: MathNode): string => ('text' in node ? node.text : '');

const lengthOf = (node: MathNode): number =>
  'text' in node ? node.text.length : node.children.reduce((total, child) => total + lengthOf(child), 0);

/** In characters: an interval or a short term, which is half a narrow line at most. */
const LONGEST_UNBROKEN = 16;

/** A row that starts with an operator stays whole: that is a sign, or a bracket that stretches over the rest. */
const flattened = (node: MathNode): MathNode[] =>
  node.tag === 'mrow' && 'children' in node && node.children[0]?.tag !== 'mo' && lengthOf(node) > LONGEST_UNBROKEN
    ? node.children.flatMap(flattened)
    : [node];

/** A line may break after an operator or between two factors, and before a word such as "on". */
const mayBreak = (before: MathNode, after: MathNode): boolean =>
  before.tag === 'mo' || textOf(before) === '\u2009' || textOf(after).startsWith('\u2003');

function piecesOf(formula: MathNode): Element[] {
  const nodes = flattened(formula);
  const starts = nodes.flatMap((node, i) => (i === 0 || mayBreak(nodes[i - 1], node) ? i : []));
  // The empty row keeps a last operator from being spaced as a suffix.
  return starts.map((start, i) => math(...nodes.slice(start, starts[i + 1]), { tag: 'mrow', children: [] }));
}

export function formulasView({ formulas, constant }: LabReport): HTMLElement {
  return h(
    'div',
    { class: 'formulas', tabindex: 0, role: 'group', 'aria-label': 'The model' },
    ...formulas.map((formula) => h('span', { class: 'formula' }, ...piecesOf(formula))),
    constant &&
      h(
        'span',
        { class: 'formula', title: 'The factor that normalises the formula' },
        h('span', { class: 'words' }, 'normalised by '),
        math(constant),
      ),
  );
}

/** Tells the style sheet how wide each formula's widest piece is, so that it can shrink one that would not fit. */
export function measureFormulas(parent: HTMLElement): void {
  const formulas = [...parent.querySelectorAll<HTMLElement>('.formula')];
  const widths = formulas.map((formula) => {
    const widest = Math.max(...[...formula.children].map((piece) => piece.getBoundingClientRect().width));
    return widest / parseFloat(getComputedStyle(formula).fontSize);
  });
  formulas.forEach((formula, i) => formula.style.setProperty('--ems', String(widths[i])));
}
