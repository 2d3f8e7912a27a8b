// The side bar's state: the host's last word, and the last good report of the same model.
import type { LabReport } from '../../src/core/reports/lab';
import type { Problem, ToSideView } from '../../src/protocol';

export interface SideState {
  uri?: string;
  report?: LabReport;
  problem?: Problem & { text: string };
  isCurrent: boolean;
}

/** The last good picture stays under an error, and the error until the next ending, but neither under another model's name. */
export function updateSide(before: SideState, { uri, text, ending }: ToSideView): SideState {
  const kept = { ...(before.uri === uri && before), uri, isCurrent: false };
  if (ending?.status === 'done') return { uri, report: ending.report, isCurrent: true };
  return ending ? { ...kept, problem: { ...ending, text } } : kept;
}
