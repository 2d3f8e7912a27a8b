// A page's line to the extension host.
import { decode } from '../src/core/base/json';
import type { SavedState, ToHost } from '../src/protocol';
import { BROWSER_HOST } from './browserHost';

declare function acquireVsCodeApi(): { postMessage(message: ToHost): void; setState(state: SavedState): void };

const api = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : BROWSER_HOST;

export function post(message: ToHost): void {
  // VS Code hands this back to the host after a reload.
  if (message.type === 'store') api.setState(message.saved);
  api.postMessage(message);
}

/** The host sends nothing before it is told that the page listens. */
export function listen<Message>(handle: (message: Message) => void): void {
  window.addEventListener('message', ({ data }: MessageEvent<string>) => handle(decode<Message>(data)));
  post({ type: 'ready' });
}
