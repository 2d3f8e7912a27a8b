import { Command } from 'commander';
import { VERSION } from '../core/base/version';
import { BENCH } from './commands/bench';
import { CHECK } from './commands/check';
import { DESCRIBE } from './commands/describe';
import { ESTIMATE } from './commands/estimate';
import { EXPORT } from './commands/export';
import { REPORT } from './commands/report';
import { RUN } from './commands/run';
import { SAMPLE } from './commands/sample';
import { TABLE } from './commands/table';
import { EXIT } from './session';

const program = new Command('sampler-lab')
  .description('A fast, exact sampler for any density that you can type.')
  .version(VERSION)
  .addHelpText('after', '\nFor example:\n  sampler-lab sample -e "x ~ density x * exp(-2*x) on [0.5, inf)" -n 5')
  .exitOverride(({ exitCode }) => process.exit(exitCode && EXIT.refused));

for (const command of [SAMPLE, DESCRIBE, ESTIMATE, TABLE, RUN, BENCH, CHECK, EXPORT, REPORT])
  program.addCommand(command.copyInheritedSettings(program));
program.parse();
