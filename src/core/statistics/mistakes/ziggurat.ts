// The classic mistakes in a ziggurat. Each changes how often some parts of the table are kept, so its law is exact.
import { unlessRefused } from '../../base/diagnostics';
import { LIMITS } from '../../base/limits';
import { massBetween } from '../../laws/common/law';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { cornerX, layersOf, type Stack } from '../../samplers/ziggurat/stack';
import { buildTable, type ZigguratTable } from '../../samplers/ziggurat/table';
import { askedLayers } from '../../sampling/methods';
import { reweighted } from './laws';
import { oncePerCheck, type Candidate, type Evidence, type Mistake } from './mistake';

interface Layer {
  top: number;
  bottom: number;
  /** The share of its area that lies under the curve. */
  accepted: number;
}

/** How a mistaken sampler departs from a sound one. Whatever is left out is sound. */
interface Change {
  /** How often a layer is tried, beside a sound sampler. */
  tries?(layer: Layer): number;
  /** The chance that a point of a wedge is kept, as a + b f(x). */
  wedge?(layer: Layer): [a: number, b: number];
  /** The chances of the base rectangle and of the tail, where they should be p and 1 - p. */
  bottom?(p: number): [base: number, tail: number];
  /** Whether the tail's share is drawn evenly, from the rectangle that stands in for it. */
  isTailFlat?: boolean;
  /** Other methods can have the same law, so it is tried only if the model names the ziggurat. */
  needsMethod?: boolean;
}

/** The density on (from, to] is in proportion to constant + factor × f(x). */
interface Strip {
  from: number;
  to: number;
  constant: number;
  factor: number;
}

const soundWedge = ({ top, bottom }: Layer): [number, number] => [-bottom / (top - bottom), 1 / (top - bottom)];

function stripsOf(stack: Stack, law: DensityLaw, change: Change): Strip[] {
  const { widths, heights, piece, direction, base, tail } = stack;
  const between = (a: number, b: number) => ({ from: Math.min(a, b), to: Math.max(a, b) });
  const last = layersOf(stack);
  if (last === 0) return [{ ...between(piece.origin, piece.end), constant: 0, factor: 1 }];
  const corners = widths.map((width) => cornerX(stack, width));
  const p = base / (base + tail);
  const [baseChance, tailChance] = (p > 0 && p < 1 && change.bottom?.(p)) || [p, 1 - p];
  const flatEnd = piece.origin + (direction * widths[last]) / p;
  const strips =
    change.isTailFlat && p > 0
      ? [
          { ...between(corners[last], flatEnd), constant: heights[last], factor: 0 },
          {
            ...between(flatEnd, direction * Math.max(direction * flatEnd, direction * piece.end)),
            constant: 0,
            factor: 0,
          },
        ]
      : [{ ...between(corners[last], piece.end), constant: 0, factor: p < 1 ? tailChance / (1 - p) : 0 }];
  // From the outside in: each layer adds its wedge to its own strip, and its whole height to those further in.
  let beneath = p > 0 ? (heights[last] * baseChance) / p : 0;
  for (let k = last - 1; k >= 0; k--) {
    const span = between(corners[k], corners[k + 1]);
    const height = heights[k] - heights[k + 1];
    const wedgeMass = massBetween(law, span.from, span.to) - heights[k + 1] * (span.to - span.from);
    const accepted = (widths[k] + wedgeMass / height) / widths[k + 1];
    const layer = { top: heights[k], bottom: heights[k + 1], accepted };
    const weight = height * (change.tries?.(layer) ?? 1);
    const [a, b] = (change.wedge ?? soundWedge)(layer);
    strips.push({ ...span, constant: beneath + weight * a, factor: weight * b });
    beneath += weight;
  }
  // Beside a pole, what lies above the top layer is drawn soundly.
  return [...strips, { ...between(piece.origin, corners[0]), constant: beneath - heights[0], factor: 1 }];
}

function mistakenLaw({ law, stacks }: ZigguratTable, change: Change): Candidate['law'] {
  const strips = stacks
    .flatMap((stack) => stripsOf(stack, law, change))
    .filter(({ from, to }) => from < to)
    .sort((a, b) => a.from - b.from)
    .flatMap((strip, i, all) =>
      strip.to < all[i + 1]?.from ? [strip, { from: strip.to, to: all[i + 1].from, constant: 0, factor: 0 }] : strip,
    );
  const edges = [...strips.map(({ from }) => from), strips[strips.length - 1].to];
  return reweighted(
    law,
    { edges, levels: edges.map((x) => law.cdf(x)) },
    strips.map(({ factor }) => factor),
    strips.map(({ constant }) => constant),
  );
}

/** What a student would pick, if the model names no count. */
const USUAL_COUNTS = [4, 8, 16, 32, 64, 128, 256];

/** Whether the law has one peak, with the same shape on both sides. Its ziggurat is then mostly built for one side. */
function isSymmetric(law: DensityLaw): boolean {
  const { pieces } = law.shape();
  if (pieces.length !== 2) return false;
  const centre = law.quantile(0.5);
  return [0.01, 0.1, 0.3].every((p) => Math.abs(law.survival(2 * centre - law.quantile(p)) - p) < 1e-6);
}

const tablesOf = oncePerCheck(({ plan: { focus, isDirect, program } }: Evidence) => {
  const law = focus && isDirect && (focus.method?.name ?? 'ziggurat') === 'ziggurat' && program.rootLaw(focus);
  if (!law || law.kind !== 'density') return [];
  const asked = askedLayers(focus, program.bindings, undefined);
  const counts = asked === undefined ? USUAL_COUNTS : [asked];
  const sizes = new Map(counts.map((rows) => [rows, `${rows} layers`]));
  if (isSymmetric(law)) for (const count of counts) sizes.set(2 * count, `${count} layers on each side`);
  return [...sizes].flatMap(([rows, size]) => {
    const table = rows <= LIMITS.mostLayers && unlessRefused(() => buildTable(law, rows));
    return table && table.rows === rows ? [{ table, size }] : [];
  });
});

/** A mistake may have several forms. */
function inZiggurat(kind: string, advice: string, ...changes: Change[]): Mistake {
  return {
    kind,
    candidates: (evidence) =>
      tablesOf(evidence).flatMap(({ table, size }) =>
        changes
          .filter(({ needsMethod }) => !needsMethod || evidence.plan.focus?.method)
          .map((change) => ({
            message: advice,
            assumed: `such a ziggurat of ${size}${evidence.plan.focus?.method?.layers ? '' : ', the best of the counts tried'}`,
            law: mistakenLaw(table, change),
          })),
      ),
  };
}

export const ZIGGURAT_MISTAKES: Mistake[] = [
  inZiggurat(
    'no-tail',
    'your bottom layer never draws from the tail; take its rectangle with probability p, and the tail otherwise',
    { bottom: () => [1, 0] },
    { isTailFlat: true },
    { bottom: (p) => [p, 0], needsMethod: true },
  ),
  inZiggurat(
    'base-swapped',
    'in the bottom layer you take the rectangle with probability 1 − p and the tail with p; swap them',
    { bottom: (p) => [1 - p, p] },
  ),
  inZiggurat('same-layer', 'after a rejection you try the same layer again; pick a new one', {
    tries: ({ accepted }) => 1 / accepted,
  }),
  inZiggurat('wedge-height', "in the wedge test you draw Y from 0; draw it between the layer's bottom and its top", {
    wedge: ({ top }) => [0, 1 / top],
  }),
  inZiggurat('wedge-always', 'you keep every point of a wedge; keep it only if Y is under the curve', {
    wedge: () => [1, 0],
  }),
  inZiggurat('wedge-never', 'you reject every point of a wedge; keep it if Y is under the curve', {
    wedge: () => [0, 0],
  }),
];
