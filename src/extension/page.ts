import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import type { ToHost } from '../protocol';
import { unlinked } from './jobs';
import { saveBytes, suggestedUri } from './saving';

/** It holds nothing of the user's, and may load nothing but our own script and style sheet. */
function pageHtml(webview: vscode.Webview, root: vscode.Uri, script: string): string {
  const nonce = randomBytes(16).toString('base64');
  const address = (...path: string[]): string => webview.asWebviewUri(vscode.Uri.joinPath(root, ...path)).toString();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta property="csp-nonce" content="${nonce}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Sampler Lab</title>
    <link rel="stylesheet" nonce="${nonce}" href="${address('media', 'lab.css')}">
  </head>
  <body><script nonce="${nonce}" src="${address('dist', script)}"></script></body>
</html>`;
}

/** Starts one of our pages. Copying and saving are done here, and its other messages go to `receive`. */
export function serveView(
  webview: vscode.Webview,
  root: vscode.Uri,
  script: string,
  receive: (message: ToHost) => Promise<void>,
  model: () => vscode.TextDocument | undefined,
): vscode.Disposable {
  const localResourceRoots = ['dist', 'media'].map((folder) => vscode.Uri.joinPath(root, folder));
  webview.options = { enableScripts: true, localResourceRoots };
  webview.html = pageHtml(webview, root, script);
  const handle = async (message: ToHost): Promise<void> => {
    if (message.type === 'copy') {
      vscode.window.setStatusBarMessage('Copied to the clipboard', 3000);
      return vscode.env.clipboard.writeText(message.text);
    }
    if (message.type !== 'save') return receive(message);
    const uri = model()?.uri;
    const target = await vscode.window.showSaveDialog({ defaultUri: uri && suggestedUri(uri, message.extension) });
    return target && saveBytes(target, Buffer.from(message.text, message.encoding));
  };
  return webview.onDidReceiveMessage((message: ToHost) =>
    handle(message).catch((error: unknown) =>
      vscode.window.showErrorMessage(unlinked(`Sampler Lab: ${String(error)}`)),
    ),
  );
}
