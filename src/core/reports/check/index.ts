// Judges draws that the user's own code made.
import type { Progress } from '../../base/callbacks';
import { Refusal } from '../../base/diagnostics';
import { formatCount, listInWords, plural } from '../../base/format';
import { FEWEST_DRAWS, type Samples } from '../../datafiles/samples/reading';
import type { Definition } from '../../model/definitions';
import { Plan } from '../../sampling/plan';
import { drawsOf } from '../../statistics/battery/battery';
import type { Explanation, Finding } from '../../statistics/battery/test';
import { FALSE_ALARM_RATE } from '../../statistics/chiSquare';
import { scalarOf, variableOfColumn, type Column } from '../../statistics/joint/columns';
import type { Cause } from '../../statistics/mistakes/causes';
import { summaryOf } from '../../statistics/monteCarlo';
import type { ChainFigures } from './chain';
import { outcomeFor, type Outcome } from './outcome';
import type { JudgedRows } from './rows';

/** How the chains moved, in the check of a step. */
export interface StepFigures {
  /** Taken by each chain. */
  steps: number;
  /** The share of them that changed the state. */
  moved: number;
  /** The variables that no step changed. */
  still: string[];
  /** The variable that moved least, and the root mean square of its change in rank, over that of a fresh draw. */
  slowest: string;
  distance: number;
}

export interface CheckReport {
  /** The subject, or else the last variable that has a column. */
  variable: string;
  /** Of a joint check: all the variables, and how many of our own draws stood in for their conditional laws, if any did. */
  joint?: { variables: string[]; ownDraws?: number };
  chain?: ChainFigures;
  step?: StepFigures;
  /** A chain is untested if it has too few effective draws, and a step if it moves too little. */
  verdict: 'pass' | 'fail' | 'untested';
  /** The most often that a sound sampler fails the whole battery. */
  alpha: number;
  /** The least alpha at which these draws would fail. */
  p: number;
  count: number;
  mean: number;
  /** Worst first. */
  findings: Finding[];
  /** One sentence on where the draws are off. */
  lead?: Explanation;
  /** The sentence that names the cause, or each of the causes that fit; and the kind of the first. */
  slip?: string;
  slipKind?: string;
  /** Of a pass: how large a flaw could still hide. */
  blindSpot?: string;
  untested: string[];
  tests: { name: string; p: number }[];
  notes: string[];
}

export interface Checked {
  report: CheckReport;
  /** What a picture should show. */
  judged?: JudgedRows;
  causes: Cause[];
}

type Table = NonNullable<Samples['columns']>;

const NON_NUMBERS: [kind: string, is: (x: number) => boolean][] = [
  ['NaN (not a number) or missing', Number.isNaN],
  ['infinite', (x) => Math.abs(x) === Infinity],
];

function nonNumbers(table: Table): Finding[] {
  return table.flatMap(({ name, values }) =>
    NON_NUMBERS.flatMap(([kind, is]) => {
      const count = values.filter(is).length;
      const which = `${plural(count, 'value')}${table.length > 1 ? ` of ${name}` : ''}`;
      const message = `${which} ${count > 1 ? 'are' : 'is'} ${kind}, first at position ${formatCount(values.findIndex(is) + 1)}`;
      return count ? [{ test: 'numbers', p: 0, message }] : [];
    }),
  );
}

const finiteRows = (table: Table): Table =>
  table.map(({ name, values }) => ({
    name,
    values: values.filter((_, i) => table.every((column) => Number.isFinite(column.values[i]))),
  }));

/** The law of a vector is that of its first component. A list, or a reduction that picks one, may give the others another. */
export function lawOf(plan: Plan, column: string, isAlone: boolean): Column['law'] {
  const { program } = plan;
  const scalar = scalarOf(program, column);
  const name = scalar ?? variableOfColumn(column);
  const isUneven = ({ kind }: Definition): boolean => kind === 'list' || kind === 'reduction';
  if (!scalar && !isAlone && program.statementsFor([name]).some(isUneven)) return undefined;
  const own = name === program.subject ? plan : new Plan(program.about(name));
  return own.truth().law ?? (isAlone ? own.law() : undefined);
}

export function untestedVariables({ program }: Plan, columns: Table): string[] {
  const tested = new Set(columns.map(({ name }) => variableOfColumn(name)));
  const others = program.variables.filter((name) => !tested.has(name) && !program.bindings.has(name));
  const named = others.length > 6 ? [...others.slice(0, 5), `${formatCount(others.length - 5)} more`] : others;
  const their = others.length > 1 ? 'their' : 'its';
  return others.length > 0 ? [`${listInWords(named)}, and ${their} joint law with ${listInWords([...tested])}`] : [];
}

export function precisionNotes(columns: Column[]): string[] {
  const rounded = columns.filter(
    ({ law, precision: { label } }) => label && !(law?.lattice !== false && label === 'whole numbers'),
  );
  return [...new Set(rounded.map(({ precision }) => precision.label))].map((label) => {
    const names = rounded.filter(({ precision }) => precision.label === label).map(({ name }) => name);
    return `judged at the precision of the values${names.length < columns.length ? ` of ${listInWords(names)}` : ''}: ${label}`;
  });
}

export function check(plan: Plan, samples: Samples, alpha = FALSE_ALARM_RATE, progress?: Progress): Checked {
  if (!(alpha > 0 && alpha < 1)) throw new Refusal(`the false-alarm rate must be between 0 and 1, not ${alpha}`);
  const { subject } = plan.program;
  const { columns: table = [{ name: subject, values: samples.values }], isChain = false, notes } = samples;
  const count = table[0].values.length;
  if (count < FEWEST_DRAWS)
    throw new Refusal(
      `${count ? `there ${count > 1 ? 'are' : 'is'} only ${plural(count, 'value')}` : 'there are no values'}, and a check needs ${FEWEST_DRAWS}`,
    );
  const laws = table.map(({ name }) => lawOf(plan, name, table.length === 1));
  const isClean = table.every(({ values }) => values.every(Number.isFinite));
  const [finite, unfit] = isClean ? [table, []] : [finiteRows(table), nonNumbers(table)];
  const isEnough = finite[0].values.length >= FEWEST_DRAWS;
  const columns = isEnough
    ? finite.map(({ name, values }, j) => ({
        ...drawsOf(name, values),
        scalar: scalarOf(plan.program, name),
        law: laws[j],
      }))
    : [];
  const outcome = isEnough ? outcomeFor(plan, columns, isChain, alpha, progress) : { p: 0, findings: [], tests: [] };
  const { judged, causes = [], untested = [], ...found }: Outcome = outcome;

  const findings = [...unfit, ...found.findings];
  const shown = finite.find(({ name }) => name === subject) ?? finite[finite.length - 1];
  const report: CheckReport = {
    variable: shown.name,
    joint:
      table.length > 1 ? { variables: table.map(({ name }) => name), ownDraws: judged?.joint?.ownDraws } : undefined,
    verdict: findings.length > 0 ? 'fail' : judged ? 'pass' : 'untested',
    alpha,
    count,
    mean: summaryOf(shown.values).mean,
    ...found,
    p: isClean ? found.p : 0,
    findings,
    lead: unfit[0] ?? found.lead,
    blindSpot: findings.length > 0 ? undefined : judged?.marginals.at(-1)?.blindSpot,
    untested: [...untestedVariables(plan, table), ...untested, ...(judged?.joint?.untested ?? [])],
    notes: [...notes, ...precisionNotes(columns)],
  };
  return { report, judged, causes };
}
