import type { ReadOptions } from '../core/base/answers';
import type { Progress } from '../core/base/callbacks';
import { unlessRefused, type Diagnostic } from '../core/base/diagnostics';
import { formatOfFile } from '../core/datafiles/sampleFormats';
import { survey } from '../core/datafiles/modelData';
import { diagnose } from '../core/editing/diagnose';
import { summarize } from '../core/editing/summary';
import { EXPERIMENTS } from '../core/reports';
import { startsOf } from '../core/reports/check/starts';
import type { CheckedDraws, CheckRequest, CheckView } from '../core/reports/check/view';
import { applyControls, type FileAccess, type LabRequest } from '../core/reports/controls';
import { answer } from '../core/reports/estimate/view';
import { exportCode } from '../core/reports/exportCode';
import { buildShown } from '../core/reports/lab';
import { writeUp } from '../core/reports/report';
import { sample } from '../core/reports/sample';
import { layerCountOf, methodOf } from '../core/sampling/setup';
import type { modelFromSelection } from '../core/selection';
import { drawsFileAt } from '../node/drawsFile';
import { chunksOf, replaceFile } from '../node/files';
import { pathOf } from '../node/modelFiles';
import { reportPage } from '../node/reportPage';
import { workerPool } from '../node/workerPool';
import type { Ending } from '../protocol';

interface SaveRequest extends LabRequest {
  path: string;
}

/** Writes the lab's own run, cut short or carried on to `draws`. Returns the warnings. */
function saveSamples({ path, draws, ...labRequest }: SaveRequest & { draws: number }, progress: Progress): string[] {
  const { plan, request, choice: chosen } = applyControls(labRequest);
  const { seed } = labRequest.controls;
  const { setup } = buildShown(plan, chosen, labRequest.controls.draws);
  const choice = { method: methodOf(setup), layers: layerCountOf(setup) };
  // A variable that is drawn from its own law cannot be written beside the parts that it is made of.
  const all = unlessRefused(() => plan.program.statementsFor(plan.program.subjects)) !== undefined;
  const warnings = all ? [] : [`Only ${plan.program.subject} was saved, since the variables cannot be drawn together.`];
  const warn = (found: Diagnostic[]): unknown => warnings.push(...found.map(({ message }) => message));
  replaceFile(path, (write) =>
    sample(
      { ...request, ...choice, draws, seed, format: formatOfFile(path), all },
      write,
      warn,
      progress,
      plan,
      workerPool(),
    ),
  );
  return warnings;
}

/** The host knows which file holds the draws. The panel never names one. */
const check = ({ path, ...request }: Omit<CheckRequest, 'file'> & { path?: string }, progress: Progress): CheckView =>
  EXPERIMENTS.check({ ...request, file: path ? drawsFileAt(path) : { chunks: () => [] } }, progress);

/** Writes the exact draws from which a user's step is to start. */
function saveStarts(
  { path, count, parts, ...request }: SaveRequest & { count: number; parts: number },
  progress: Progress,
): true {
  const starts = startsOf(applyControls(request).plan.program, count, parts, progress);
  replaceFile(path, (write) => write(Buffer.from(JSON.stringify(starts))));
  return true;
}

interface ReportRequest extends SaveRequest {
  title: string;
  /** The user's draws that the lab is checking. */
  checked?: CheckedDraws & { path?: string };
}

function saveReport({ path, title, checked, ...request }: ReportRequest, progress: Progress): true {
  const report = writeUp(title, applyControls(request), request.controls, progress, workerPool());
  if (checked) {
    const { path: draws, ...source } = checked;
    report.check = {
      source,
      view: draws === undefined ? undefined : check({ ...request, path: draws, source }, progress),
    };
  }
  const page = reportPage(report);
  replaceFile(path, (write) => write(Buffer.from(page)));
  return true;
}

interface CodeRequest extends LabRequest {
  language: string;
  name: string;
  all?: boolean;
  /** Takes the place of the lab's own choice. */
  layers?: number;
}

function exportWithControls({ language, name, all, layers, ...labRequest }: CodeRequest) {
  const { plan, request, choice } = applyControls(labRequest);
  return exportCode({ ...request, language, name, all, layers: layers ?? choice.layers }, plan.program);
}

function surveyData(
  { name, options, files }: { text: string; name: string; options: ReadOptions; files: FileAccess },
  progress: Progress,
): ReturnType<typeof survey> {
  function* watched(): Generator<Uint8Array> {
    for (const chunk of chunksOf(pathOf(name, files))) yield (progress(0), chunk);
  }
  return survey(watched(), options);
}

export const JOBS = {
  ...EXPERIMENTS,
  preview: (request: LabRequest, progress: Progress) => EXPERIMENTS.preview(request, progress, workerPool()),
  lab: (request: LabRequest, progress: Progress) => EXPERIMENTS.lab(request, progress, workerPool()),
  estimates: (request: LabRequest, progress: Progress) => EXPERIMENTS.estimates(request, progress, workerPool()),
  answer: (request: LabRequest & { line: number }, progress: Progress) => answer(request, { progress }),
  check,
  saveStarts,
  saveSamples,
  saveReport,
  exportCode: exportWithControls,
  diagnose,
  summarize,
  surveyData,
};

/** With the job of selectionWorker.ts. */
export type Jobs = typeof JOBS & { modelFromSelection: typeof modelFromSelection };
export type JobName = keyof Jobs;
export type RequestOf<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type ResultOf<Name extends JobName> = ReturnType<Jobs[Name]>;

export interface ToWorker {
  id: number;
  name: JobName;
  request: RequestOf<JobName>;
}

export type FromWorker = { id: number; share: number } | { id: number; ending: Ending<unknown> };
