// A check as the panel shows it.
import type { Answer } from '../../base/answers';
import type { Progress } from '../../base/callbacks';
import { Refusal, unlessRefused } from '../../base/diagnostics';
import { decodeText } from '../../datafiles/decode';
import { readCorners } from '../../datafiles/samples/corners';
import { readDraws, type DrawsFile } from '../../datafiles/samples/draws';
import { Ambiguity } from '../../datafiles/samples/reading';
import { outlineOf } from '../../pictures/outline';
import { planeOf, type Plane } from '../../pictures/plane';
import { samplePictures, type SamplePictures } from '../../pictures/sample';
import type { Plan } from '../../sampling/plan';
import { check, type Checked, type CheckReport } from '.';
import { applyControls, type Controls, type LabRequest } from '../controls';
import type { Overlay } from '../overlays';
import { costsOf, type CallFacts, type CostRow } from './cost';
import type { JudgedRows } from './rows';
import { checkStep, type StepRun } from './step';
import { checkTable, type TableCheck } from './table';
import { variablesOf } from './variables';

/** Where the draws under check came from. */
export interface CheckedDraws {
  label: string;
  /** They are no draws, but the corners of a ziggurat. */
  isTable?: boolean;
  /** They are the starts and the ends of chains that took the user's step. */
  isStep?: boolean;
  /** Of a function. */
  facts?: CallFacts;
  /** The name of a file that has changed since, and may change the draws. */
  changed?: string;
  /** What the user's code raised, as it was raised. */
  problem?: string;
}

/** A report, a table, or else what is wrong with the data. The model itself is sound in each case. */
export interface CheckView {
  report?: CheckReport;
  /** For each variable that has a true law. */
  pictures?: (SamplePictures & { variable: string; marked?: [number, number]; overlays: Overlay[] })[];
  plane?: Plane;
  costs?: CostRow[];
  /** The ways to read the file, and the one that was taken. */
  choices?: Answer[];
  chosen?: Answer;
  isChain?: boolean;
  table?: TableCheck;
  problem?: string;
  /** Any one of these settles the problem. */
  answers?: Answer[];
}

export interface CheckRequest extends LabRequest {
  file: DrawsFile;
  source?: Pick<CheckedDraws, 'isTable' | 'isStep' | 'facts'>;
}

/** Of a joint check, those that fit worst are shown. */
const MOST_HISTOGRAMS = 4;

function planeFor({ joint, columns }: JudgedRows): Plane | undefined {
  const found = joint && columns.length > 1 && unlessRefused(joint.plane);
  if (!found) return undefined;
  const { ours, misfit, isPlain } = found;
  const pair = isPlain ? misfit.columns : [0, 1];
  return planeOf(
    pair.map((j) => columns[j].name),
    pair.map((j) => columns[j].values),
    pair.map((j) => ours[j]),
    isPlain && joint.findings.length > 0 ? misfit.ranges : undefined,
  );
}

function pictured({ report, judged, causes }: Checked, { axes, bins }: Controls): CheckView {
  const marginals = judged?.marginals ?? [];
  const worst = marginals.toSorted((a, b) => a.p - b.p).slice(0, MOST_HISTOGRAMS);
  const pictures = marginals
    .filter((marginal) => worst.includes(marginal))
    .map(({ input, lead }) => {
      const shown = samplePictures(input, axes, bins);
      const overlays = causes.map(({ kind, law }): Overlay => {
        const name = causes.length > 1 ? kind : undefined;
        return { kind: 'mistake', name, ...outlineOf(law, shown.histogram.frame.x, 1, law.corners?.()) };
      });
      return { ...shown, variable: input.name, marked: causes.length > 0 ? undefined : lead?.stretch, overlays };
    });
  return { report, pictures, plane: judged && planeFor(judged) };
}

function drawsView(
  plan: Plan,
  file: DrawsFile,
  controls: Controls,
  facts: CallFacts | undefined,
  progress: Progress,
): CheckView {
  const { reading } = controls;
  const { choices, chosen, ...draws } = readDraws(file, variablesOf(plan.program), reading);
  const isChain = reading?.isChain ?? draws.isChain;
  const checked = check(plan, { ...draws, isChain }, undefined, progress);
  const { joint, variable } = checked.report;
  const costs = facts && costsOf(plan, joint?.variables ?? [variable], facts);
  return { ...pictured(checked, controls), costs, choices, chosen, isChain };
}

/** The drivers write it as JSON, in ASCII. */
function stepRunIn(file: DrawsFile): StepRun {
  let text = '';
  for (const chunk of file.chunks()) text += decodeText(chunk);
  try {
    return JSON.parse(text);
  } catch {
    throw new Refusal('the ends of the chains have not been kept, so the step must be run again');
  }
}

export function checkView(request: CheckRequest, progress: Progress): CheckView {
  const { plan } = applyControls(request);
  const { controls, source } = request;
  const file = {
    ...request.file,
    *chunks() {
      for (const chunk of request.file.chunks()) yield (progress(0), chunk);
    },
  };
  try {
    if (source?.isTable) return { table: checkTable(plan, readCorners(file, controls.reading)) };
    if (source?.isStep) return pictured(checkStep(plan, stepRunIn(file), progress), controls);
    return drawsView(plan, file, controls, source?.facts, progress);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const answers = error instanceof Ambiguity ? error.answers : undefined;
    const isOfParts = source?.facts && answers?.some(({ option }) => option === 'column');
    return {
      problem: isOfParts ? 'the function returns several values: say which part is the draw' : error.message,
      answers,
    };
  }
}
