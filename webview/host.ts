// The panel's line to the extension host: jobs, and the state that outlives a reload.
import { decode } from '../src/core/base/json';
import type { ExperimentName, ReportOf } from '../src/core/reports';
import type { Controls } from '../src/core/reports/controls';
import {
  restoreState,
  type Ending,
  type SavedState,
  type ToHost,
  type ToPanel,
  type ToSideView,
} from '../src/protocol';
import { BROWSER_HOST } from './browserHost';

declare function acquireVsCodeApi(): {
  postMessage(message: ToHost): void;
  getState(): Partial<SavedState> | undefined;
  setState(state: SavedState): void;
};

const api = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : BROWSER_HOST;
export const post = (message: ToHost): void => api.postMessage(message);
export const saveState = (state: SavedState): void => api.setState(state);

export const loadState = (): SavedState => restoreState(api.getState());

const handlers: ((message: ToPanel | ToSideView) => void)[] = [];
export const listen = (handle: (message: ToPanel | ToSideView) => void): void => void handlers.push(handle);

window.addEventListener('message', ({ data }: MessageEvent<string>) => {
  const message = decode<ToPanel | ToSideView>(data);
  for (const handle of handlers) handle(message);
});

let newest = 0;
let current: { progress(share: number): void; end(ending: Ending<unknown> | undefined): void } | undefined;

listen((message) => {
  if (message.type === 'progress' && message.id === newest) current?.progress(message.share);
  if (message.type === 'ended' && message.id === newest) current?.end(message.ending);
});

/** Resolves to undefined as soon as a newer job takes this one's place. */
export function runJob<Name extends ExperimentName>(
  experiment: Name,
  text: string,
  controls: Controls,
  progress: (share: number) => void,
): Promise<Ending<ReportOf<Name>> | undefined> {
  current?.end(undefined);
  post({ type: 'run', id: ++newest, experiment, text, controls });
  return new Promise(
    (resolve) => (current = { progress, end: resolve as (ending: Ending<unknown> | undefined) => void }),
  );
}
