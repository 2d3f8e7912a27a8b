import { Option } from 'commander';
import { formatOfFile, SAMPLE_FORMATS, type SampleFormat } from '../../core/datafiles/sampleFormats';
import { sample } from '../../core/reports/sample';
import { workerPool } from '../../node/workerPool';
import { withDrawOptions, type DrawOptions } from '../options';
import { emit, modelCommand, seedOf } from '../session';

interface Options extends DrawOptions {
  format?: SampleFormat;
  output?: string;
  all?: boolean;
}

const command = modelCommand<Options>('sample', 'write draws', ({ request, plan, progress, warn }, options) => {
  const { count: draws, method, layers, output, all } = options;
  const format = options.format ?? formatOfFile(output ?? '');
  const seed = seedOf(options.seed);
  emit(
    (write) =>
      sample(
        { ...request, draws, seed, method, layers, format, all },
        write,
        warn,
        progress,
        plan,
        workerPool(options.threads),
      ),
    output,
  );
});

export const SAMPLE = withDrawOptions(command, 10, 0)
  .addOption(new Option('--format <format>', "left out, text, or what the file's ending says").choices(SAMPLE_FORMATS))
  .option('-o, --output <file>', 'in place of standard output')
  .option('--all', 'write every variable');
