import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** The panel's page. It holds nothing of the user's, and may load nothing but our own script and style sheet. */
export function pageHtml(webview: vscode.Webview, root: vscode.Uri): string {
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
  <body><script nonce="${nonce}" src="${address('dist', 'webview.js')}"></script></body>
</html>`;
}
