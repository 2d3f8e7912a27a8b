// Stands in for the extension in an exported report, which can only copy and save.
import type { ToHost } from '../src/protocol';

export const BROWSER_HOST = {
  setState: () => undefined,
  postMessage(message: ToHost): void {
    if (message.type === 'copy') void navigator.clipboard.writeText(message.text);
    if (message.type !== 'save') return;
    const content = message.encoding === 'base64' ? `;base64,${message.text}` : `,${encodeURIComponent(message.text)}`;
    const link = { href: `data:application/octet-stream${content}`, download: message.extension };
    Object.assign(document.createElement('a'), link).click();
  },
};
