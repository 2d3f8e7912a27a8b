// The options that commands share, and how their values are read.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { METHOD_NAMES, type MethodName } from '../core/language/methods';
import { number } from './numbers';

const wholeNumber =
  (least: number) =>
  (text: string): number => {
    const value = number(text);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to 2^53 - 1.`);
  };

export function assignment(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as PARAM=VALUE.');
  return { ...earlier, [text.slice(0, at).trim()]: number(text.slice(at + 1)) };
}

export interface DrawOptions {
  count: number;
  seed?: number;
  method?: MethodName;
  layers?: number;
  threads?: number;
}

export const seedOption = (): Option =>
  new Option('--seed <seed>', 'a whole number; left out, one is chosen and shown').argParser(wholeNumber(0));
export const jsonOption = (): Option => new Option('--json', 'print one JSON object');

export function withRunOptions(command: Command, count: number, fewest: number): Command {
  return command
    .option('-n, --count <count>', 'how many draws, such as 2e8', wholeNumber(fewest), count)
    .addOption(seedOption())
    .option(
      '--threads <count>',
      'use at most this many threads, and not every core; the values do not depend on it',
      wholeNumber(1),
    );
}

export function withDrawOptions(command: Command, count: number, fewest: number): Command {
  return withRunOptions(command, count, fewest)
    .addOption(new Option('--method <name>', "in place of the model's own").choices(METHOD_NAMES))
    .option('--layers <count>', 'of the ziggurat, from 2 to 4096', number);
}
