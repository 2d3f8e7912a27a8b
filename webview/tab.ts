import type { ReportOf } from '../src/core/reports';
import type { Controls } from '../src/core/reports/controls';
import type { LabReport } from '../src/core/reports/lab';
import type { PinnedRun, SourceState } from '../src/protocol';
import type { Child } from './dom';
import type { ResultName } from './state/state';
import type { Action } from './state/update';

/** What a view can see and do. */
export interface Lab {
  report: LabReport;
  controls: Controls;
  source?: SourceState;
  pinned?: PinnedRun;
  /** The last good report of an experiment. The page dims it unless it is current. */
  resultOf<Name extends ResultName>(name: Name): ReportOf<Name> | undefined;
  isCurrent(name: ResultName): boolean;
  dispatch(action: Action): void;
  change(patch: Partial<Controls>): void;
}

/** How a tab is drawn. state/tabs.ts says when there is one. */
export interface TabView {
  /** These are never dimmed, and stay in place while the view is redrawn, until their `inputs` change. */
  controls?: { inputs(lab: Lab): unknown[]; render(lab: Lab): Child[] };
  render(lab: Lab): Child[];
}
