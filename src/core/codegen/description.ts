// A sampler as tables and formulas, in no language yet.
import { Refusal } from '../base/diagnostics';
import { call, constant, nodesOf, variable } from '../functions/tree';
import type { Integrand } from '../laws/density/integrand';
import type { DiscreteLaw } from '../laws/discrete/discreteLaw';
import { ascendingOrder, partialSums, sum } from '../numerics/doubles';
import { aliasTable } from '../samplers/alias';
import { layersIn } from '../samplers/ziggurat/pass';
import type { ZigguratTable } from '../samplers/ziggurat/table';
import { boxesAroundLayers, boxesAroundValues, type Box } from './boxes';
import { codeOf, type Code, type Routine } from './code';
import { logarithmOf, plus } from './logarithm';

export interface Table {
  note: string;
  columns: string[];
  /** At least 1, which C demands. The rows are made as they are printed, since there may be millions. */
  length: number;
  row(i: number): number[];
}

/**
 * Rejection from boxes. A try picks the last box whose first column is at most a uniform, and takes two more, v and w.
 * It gives x = `place`, and is kept if `accepts`. Both are formulas in those and the box's columns.
 */
export interface Rest {
  boxes: Table;
  place: Code;
  accepts: Code;
  logDensity: Routine;
}

/** A pass picks one of `rows`. The first `layers` are in the table, and the others stand for the rest. */
export interface Ziggurat {
  kind: 'ziggurat';
  table: Table;
  rows: number;
  layers: number;
  rest: Rest;
}

export interface Alias {
  kind: 'alias';
  table: Table;
  rest?: Rest;
  /** The probability of the rest. */
  restShare: number;
}

export type Description = Ziggurat | Alias;

const MOST_OPERATIONS = 3000;
const MOST_PROBES = 2000;
/** More values of a pmf than this are left to the boxes. */
const MOST_VALUES = 4096;

const tableOf = <T>(
  note: string,
  columns: string[],
  items: ArrayLike<T>,
  row: (item: T, i: number) => number[],
): Table => ({
  note,
  columns,
  length: Math.max(1, items.length),
  row: (i) => (items.length > 0 ? row(items[i], i) : columns.map(() => 0)),
});

/** Its code is tried against the lab's own values at points all over the boxes, and refused if they differ. */
function logDensityOf(g: Integrand, logMass: number, boxes: Box[], whole: boolean): Routine {
  if (nodesOf(g.expression).length > MOST_OPERATIONS)
    throw new Refusal(`this law cannot be exported: its formula has more than ${MOST_OPERATIONS} operations`);
  const all = boxes.flatMap((box) =>
    (box.power === 1 ? [1e-9, 0.318, 0.707, 0.999] : []).map((v) => {
      const offset = box.width * v;
      return { box, x: box.start + (whole ? Math.trunc(offset) : offset) };
    }),
  );
  const stride = 2 * Math.floor(all.length / MOST_PROBES / 2) + 1;
  const probes = all.filter((_, i) => i % stride === 0);
  const { code, values } = logarithmOf(
    g,
    Float64Array.from(probes, ({ x }) => x),
  );
  const result = plus(code, constant(-logMass));
  values(result).forEach((got, i) => {
    const { box, x } = probes[i];
    const [share, wanted] = [got, g.rawLog(x) - logMass].map((log) => Math.min(1, Math.exp(log - box.logTop) || 0));
    const gap = Math.abs(share - wanted);
    if (gap * box.mass > 1e-13 && gap > 1e-9 + 1e-14 * Math.abs(logMass) + 100 * g.evaluator.at(x).roundingError())
      throw new Refusal(`this law cannot be exported: plain doubles cannot evaluate its formula at ${g.place(x)}`);
  });
  const note = `The logarithm of the normalised ${whole ? 'pmf' : 'density'}.`;
  return { name: 'logDensity', note, parameters: ['x'], steps: [], result };
}

function restOf(boxes: Box[], logDensity: Routine, whole: boolean): Rest {
  // Summed from the lightest, so that the far tails keep their digits.
  const sorted = boxes.toSorted((a, b) => a.mass - b.mass);
  const before = partialSums(sorted.map(({ mass }) => mass));
  const hasPowers = boxes.some(({ power, logFloor }) => power !== 1 || logFloor > -Infinity);
  const columns = ['start', 'width', 'logTop', ...(hasPowers ? (['power', 'logFloor'] as const) : [])] as const;
  const code = (text: string): Code => codeOf(text, [...columns, 'x', 'v', 'w']);
  const isUnder = (logY: Code): Code => call<string>('<', logY, call('logDensity', variable('x')));
  const boxTable = tableOf(
    'Boxes that cover the rest. "before" is the probability of the boxes above.' +
      (hasPowers
        ? '\nA power other than 1 carries the density on to a pole or infinity, past the reach of doubles.'
        : ''),
    ['before', ...columns],
    sorted,
    (box, i) => [before[i] / before[sorted.length], ...columns.map((column) => box[column])],
  );
  const shared = { boxes: boxTable, logDensity };
  if (!hasPowers) {
    const place = whole ? plus(variable('start'), call('trunc', code('width * v'))) : code('start + width * v');
    return { ...shared, place, accepts: isUnder(code('logTop + log(w)')) };
  }
  const largest = Number.MAX_VALUE;
  const isBelowCurve = call<string>('where', code('power == 1'), isUnder(code('logTop + log(w)')), constant(1));
  return {
    ...shared,
    place: code(`max(-${largest}, min(start + width * v^power, ${largest}))`),
    accepts: call<string>('where', code('logFloor < logTop + (1 - power)*log(v) + log(w)'), isBelowCurve, constant(0)),
  };
}

export function describeZiggurat(built: ZigguratTable): Ziggurat {
  const { law, rows } = built;
  const layers = layersIn(built);
  const boxes = boxesAroundLayers(law, built.stacks);
  const wedges = layers.map(({ origin, width, threshold, top }) => ({
    start: origin + threshold * width,
    width: (1 - threshold) * width,
    power: 1,
    logFloor: -Infinity,
    logTop: Math.log(top),
    mass: built.area * (1 - threshold),
  }));
  const table = tableOf(
    'Layers of equal area. The first "threshold" of a width lies wholly under the density.',
    ['origin', 'width', 'threshold', 'bottom', 'top'],
    layers,
    ({ origin, width, threshold, bottom, top }) => [origin, width, threshold, bottom, top],
  );
  const logDensity = logDensityOf(law.g, law.logMass, [...wedges, ...boxes], false);
  return { kind: 'ziggurat', table, rows, layers: layers.length, rest: restOf(boxes, logDensity, false) };
}

/** `g` is the pmf, if the law came from one. */
export function describeAlias(law: DiscreteLaw, g?: Integrand): Alias {
  const { places, masses } = law;
  const values = ascendingOrder(places).filter((i) => !law.runAt(i));
  const tabled = g
    ? values
        .sort((i, j) => masses[j] - masses[i])
        .slice(0, MOST_VALUES)
        .sort()
    : values;
  const weights = new Float64Array(tabled).map((i) => masses[i]);
  const total = sum(weights);
  const { thresholds, aliases } = aliasTable(weights.map((weight) => weight / total));
  const table = tableOf(
    'Walker\'s alias table. A row gives its own value with probability "keep", and otherwise its alias.',
    ['keep', 'own', 'alias'],
    tabled,
    (entry, i) => [thresholds[i], places[entry], places[tabled[aliases[i]]]],
  );
  if (!g || tabled.length === places.length) return { kind: 'alias', table, restShare: 0 };
  const heaviest = new Set(tabled);
  const boxes = boxesAroundValues(law, g, (i) => heaviest.has(i));
  const restShare = tabled.length > 0 ? sum(masses.filter((_, i) => !heaviest.has(i))) : 1;
  return { kind: 'alias', table, restShare, rest: restOf(boxes, logDensityOf(g, law.logMass, boxes, true), true) };
}
