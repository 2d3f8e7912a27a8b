// A write-up as one page that needs no other file, and may load none.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from '../core/base/json';
import { escapeMarkup } from '../core/base/markup';
import { stepInWords } from '../core/reports/check/stepWords';
import type { WriteUp } from '../core/reports/report';
import { checkInWords, verdictInWords } from '../core/reports/words';

export function reportPage(report: WriteUp): string {
  const [script, styles] = ['report.js', 'report.css'].map((name) =>
    readFileSync(join(__dirname, name), 'utf8').replace(/\/[/*]# sourceMappingURL.*\s*$/, ''),
  );
  const hash = createHash('sha256').update(script).digest('base64');
  const checked = report.check?.view?.report;
  const verdict =
    checked &&
    (checked.step ? `Your step: ${stepInWords(checked, checked.step)}` : `Your draws: ${checkInWords(checked)}`);
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(report.title)}</title>
<style>${styles}</style>
</head>
<body>
<noscript>
<pre>${escapeMarkup(report.text)}</pre>
${verdict ? `<p>${escapeMarkup(verdict)}.</p>` : ''}
<p>${escapeMarkup(verdictInWords(report.lab.run))}. Seed ${report.lab.run.seed}, Sampler Lab ${report.version}.</p>
<p>The plots and tables need JavaScript.</p>
</noscript>
<script type="application/json" id="report">${encode(report).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}
