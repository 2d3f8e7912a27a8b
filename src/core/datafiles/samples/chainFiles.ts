// What samplers of Markov chains write: Stan's CSV, and the CODA files of JAGS and BUGS.
import { Refusal } from '../../base/diagnostics';
import { formatCount, plural } from '../../base/format';
import { countUpTo } from '../../numerics/doubles';
import type { Collector } from './collector';
import { quote } from './reading';
import { vectorTable, type Contents } from './tables';
import { readText } from './text';
import { linesOf } from './text/lines';

export const isStanCsv = (start: string): boolean => /^lp__,accept_stat__,|^# ?stan_version_major/m.test(start);

/** The rows of the warm-up that the file holds, by the settings at its top. CmdStan and RStan spell them differently. */
function warmUpRows(settings: string): number {
  const setting = (name: string): string | undefined => new RegExp(`^#\\s*${name} ?= ?(\\w+)`, 'm').exec(settings)?.[1];
  if (!/^(1|true)$/.test(setting('save_warmup') ?? '') || setting('algorithm') === 'fixed_param') return 0;
  return Math.ceil(Number(setting('(?:num_)?warmup') ?? 0) / Number(setting('thin') ?? 1));
}

/** The comments and the warm-up are left out before the rows are read. */
export function readStanCsv(texts: Iterable<string>, collector: Collector): void {
  let settings = '';
  let header: string | undefined;
  let warmUp = 0;
  const isKept = (line: string): boolean => {
    if (line.startsWith('#') || line === '') {
      if (header === undefined) settings += `${line}\n`;
      return false;
    }
    if (header !== undefined) return line !== header && warmUp-- <= 0;
    header = line;
    warmUp = warmUpRows(settings);
    collector.isChain = header.includes('accept_stat__');
    collector.note(`read Stan's CSV${warmUp ? `, without its ${plural(warmUp, 'row')} of warm-up` : ''}`);
    return true;
  };
  /** For each line that was left out, how many had been kept before it. */
  const leftOut: number[] = [];
  function* rows(): Generator<string> {
    let count = 0;
    for (const { lines } of linesOf(texts)) {
      let text = '';
      for (const line of lines)
        if (isKept(line)) [text, count] = [`${text}${line}\n`, count + 1];
        else leftOut.push(count);
      yield text;
    }
  }
  readText(rows(), collector, (index) => index + countUpTo(leftOut, index));
}

/** Each line of the index names a parameter, and its first and last line in the file of the chain. */
const INDEX_LINE = /^\s*(\S+)\s+(\d+)\s+(\d+)\s*$/;

export const isCodaIndex = (text: string): boolean =>
  text.trim() !== '' &&
  text
    .trim()
    .split(/\r\n?|\n/)
    .every((line) => /^\s*"?\p{L}/u.test(line) && INDEX_LINE.test(line));

/** `values` are the second column of the chain's file. */
export function codaContents(index: string, values: Float64Array): Contents {
  const tables = index
    .trim()
    .split(/\r\n?|\n/)
    .map((line, i) => {
      const [, name, first, last] = INDEX_LINE.exec(line) ?? [];
      const place = `line ${formatCount(i + 1)} of the CODA index, ${quote(line)},`;
      if (!name || !(Number(first) >= 1 && Number(first) <= Number(last)))
        throw new Refusal(`${place} should be a name, a first line and a last line`);
      if (Number(last) > values.length)
        throw new Refusal(`${place} reaches past the ${plural(values.length, 'line')} of the chain`);
      const own = values.subarray(Number(first) - 1, Number(last));
      return vectorTable([name.replace(/^"(.*)"$/, '$1')], own.length, (row) => own[row]);
    });
  return { format: 'CODA files', tables };
}
