// The messages between the extension host and the panel. Those to the panel travel as text, through core/json.ts.
import type { Diagnostic, Edit } from './core/base/diagnostics';
import type { Outline } from './core/pictures/outline';
import type { RejectionPicture } from './core/pictures/rejection';
import type { ExperimentName, ReportOf } from './core/reports';
import type { CheckedDraws } from './core/reports/check/view';
import type { Controls, LabRequest } from './core/reports/controls';
import type { RefusedControls } from './core/reports/sliders';

/** That of one of the panel's tabs. It is stored, so a tab keeps its name for good. */
export type TabName = string;

/** Where the draws under check come from. */
export interface SourceState extends CheckedDraws {
  /** It changes whenever the draws do. */
  version: number;
  /** A file can be read again, and code can be run again. */
  repeatable?: 'file' | 'code';
  /** It is a function, whose call can be edited. */
  hasCall?: boolean;
  /** The draws are still being made. */
  isRunning?: boolean;
}

/** Why a job gave no report. */
export type Problem =
  | { status: 'refused'; diagnostic: Diagnostic; picture?: RejectionPicture; controls?: RefusedControls }
  | { status: 'failed'; message: string }
  | { status: 'cancelled' };

export type Ending<Report> = { status: 'done'; report: Report } | Problem;

/** How the lab's own experiment ended on a text. It has no ending while it runs. */
export interface LabOutcome {
  text: string;
  ending?: Ending<ReportOf<'lab'>>;
}

export type ToSideView = { type: 'outcome'; uri: string } & LabOutcome;

export type ToPanel =
  /** The first message that a panel gets. */
  | { type: 'restore'; saved: SavedState }
  /** Sent after that, after each edit, and when a data file has changed. */
  | { type: 'document'; uri: string; text: string; hasNewData?: boolean }
  | { type: 'show'; tab?: TabName; layers?: number; variable?: string }
  /** `isNew` unless the last source has only been read or run again. */
  | { type: 'source'; source: SourceState; isNew?: boolean }
  | { type: 'progress'; id: number; share: number }
  | { type: 'ended'; id: number; ending: Ending<ReportOf<ExperimentName>> };

export type ToHost =
  | { type: 'ready' }
  /** Cancels any earlier job. */
  | ({ type: 'run'; id: number; experiment: ExperimentName } & Omit<LabRequest, 'files'>)
  | { type: 'cancel' }
  | { type: 'store'; saved: SavedState }
  | { type: 'checkAgain' }
  | { type: 'editCall' }
  | { type: 'command'; name: 'exportCode' | 'checkMine' }
  /** It ticks a step of the walkthrough. */
  | { type: 'tried'; what: 'slider' | 'step' }
  | { type: 'reveal'; start: number; end: number }
  /** Applies only if the document still holds `text`. */
  | { type: 'write'; text: string; edits: Edit[] }
  | { type: 'copy'; text: string }
  | { type: 'save'; text: string; extension: string; encoding?: 'base64' };

/** Its histogram, and its figures in words. */
export interface PinnedRun extends Outline {
  figures: [name: string, value: string][];
  /** An older pin has it only as the start of the figure "law". */
  variable?: string;
}

/** What a panel keeps across a reload of the window. Fields may be added, but never changed or taken away. */
export interface SavedState {
  version: 1;
  /** The id by which the host knows this lab. An older state has none. */
  lab?: string;
  uri?: string;
  tab: TabName;
  controls: Controls;
  pinned?: PinnedRun;
}

export const DEFAULT_CONTROLS: Controls = { draws: 1e6, seed: 1, sliders: [] };

/** What was stored, with defaults for what it lacks. */
export function restoreState(saved?: Partial<SavedState>): SavedState {
  return { version: 1, tab: 'overview', ...saved, controls: { ...DEFAULT_CONTROLS, ...saved?.controls } };
}
