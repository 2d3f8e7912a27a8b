import { basename } from 'node:path';
import { writeUp } from '../../core/reports/report';
import { reportPage } from '../../node/reportPage';
import { workerPool } from '../../node/workerPool';
import { withDrawOptions, type DrawOptions } from '../options';
import { modelCommand, print, seedOf } from '../session';

interface Options extends DrawOptions {
  output?: string;
}

const command = modelCommand<Options>('report', 'write the lab as one HTML page', (session, options) => {
  const { request, plan, file, progress, warn } = session;
  const { count: draws, method, layers, output } = options;
  const title = file && file !== '-' ? basename(file) : `The law of ${plan.program.subject}`;
  const applied = { plan, request, choice: { method, layers }, overrides: { sliders: [] } };
  const report = writeUp(title, applied, { draws, seed: seedOf(options.seed) }, progress, workerPool(options.threads));
  warn(report.lab.warnings);
  print(reportPage(report), output);
});

export const REPORT = withDrawOptions(command, 1_000_000, 1).option(
  '-o, --output <file>',
  'in place of standard output',
);
