// Any input gives a result or a refusal. FUZZ=50 runs fifty times as many cases, and keeps the
// model in hand in .cache/fuzz.sampler, in case it hangs.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../../../src/core/base/diagnostics';
import { signatureAt, wordsAt } from '../../../src/core/editing/assist';
import { diagnose } from '../../../src/core/editing/diagnose';
import { checkView } from '../../../src/core/reports/check/view';
import { lab } from '../../../src/core/reports/lab';
import { anyFormula } from '../../support/formulas';

const times = (runs) => ({
  seed: Number(process.env.FUZZ ?? 1),
  numRuns: runs * Number(process.env.FUZZ ?? 1),
  endOnFailure: true,
});
const CONTROLS = { draws: 2000, seed: 1, sliders: [] };
const list = (count, item, between) => Array.from({ length: count }, (_, i) => item(i)).join(between);

const mutations = (piece) => fc.array(fc.tuple(fc.nat(), fc.nat(6), piece), { minLength: 1, maxLength: 3 });
const mutated = (items, edits) =>
  edits.reduce((all, [at, length, piece]) => all.toSpliced(at % (all.length + 1), length % 3, ...piece), [...items]);

const MODELS = ['start', 'shapes', 'discrete', 'rejection'].flatMap((topic) =>
  readdirSync(`examples/${topic}`).map((file) =>
    readFileSync(`examples/${topic}/${file}`, 'utf8').replace(/#.*\n/g, ''),
  ),
);
const PIECES =
  '0 -1 1e308 1e-320 inf -inf 0/0 x k - ^ / ! ( ) [ ] , ; \n on using log abs __proto__ constructor \0 \ud800 ² 𝑥';
const piece = fc.oneof(fc.constantFrom(...PIECES.split(' ')), fc.string({ unit: 'binary', maxLength: 2 }));
const brokenModel = fc
  .tuple(fc.constantFrom(...MODELS), mutations(fc.array(piece, { maxLength: 1 })))
  .map(([text, edits]) => mutated(text.match(/[\w.]+|[^]/g), edits).join(''));

const end = fc.constantFrom('-inf', '-1', '0', '1e-300', '1', '30', '1e300', 'inf');
const oddModel = fc
  .tuple(fc.constantFrom('density', 'logdensity', 'pmf'), anyFormula, end, end)
  .map(([word, formula, from, to]) => `x ~ ${word} ${formula} on [${from}, ${to}]`);

function expectResultOrPlace(text) {
  if (process.env.FUZZ) writeFileSync('.cache/fuzz.sampler', text);
  try {
    const { run } = lab({ text, controls: CONTROLS });
    expect(run.histogram.draws).toBe(run.draws);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    expect(error.span?.start, error.message).toBeLessThanOrEqual(text.length);
  }
}

test.each([
  ['x ~ logdensity x on [-1, 1e300]', 'cannot tell its values apart'],
  ['x ~ logdensity 1e18 + x on [0, 30]', 'cannot tell its values apart'],
  ['k ~ pmf 2 + sin(k) on [1, 1e9]', 'too many values'],
  ['k ~ pmf asinh(tan(k) - (2 + k))^40 on [30, 1e300]', 'too wildly'],
])('%s is refused', (text, message) => expect(() => lab({ text, controls: CONTROLS })).toThrow(message));

test('a damaged model gives a lab or a refusal with a place', { timeout: 0 }, () => {
  fc.assert(fc.property(brokenModel, expectResultOrPlace), times(300));
});

test('so does any formula on any support', { timeout: 0 }, () => {
  fc.assert(fc.property(oddModel, expectResultOrPlace), times(60));
});

test("the editor's help takes any text", { timeout: 0 }, () => {
  const property = fc.property(brokenModel, fc.nat(), (text, cut) => {
    const before = text.slice(0, cut % text.length);
    expect([wordsAt(before), signatureAt(before)][0]).toBeInstanceOf(Array);
    for (const { span } of diagnose({ text: before })) expect(span.start).toBeLessThanOrEqual(before.length);
  });
  fc.assert(property, times(150));
});

const VALUES = Array.from({ length: 40 }, (_, i) => (i * 0.618) % 1);
const doubles = Buffer.from(Float64Array.from(VALUES).buffer);
const FILES = [
  VALUES.join('\n'),
  `id;x\r\n${list(40, (i) => `${i};"${String(VALUES[i]).replace('.', ',')}"`, '\r\n')}`,
  JSON.stringify({ draws: VALUES }),
  list(40, (i) => JSON.stringify({ x: VALUES[i] }), '\n'),
  Buffer.from(`\uFEFFx\n${VALUES.join('\n')}`, 'utf16le'),
  doubles,
  Buffer.concat([
    Buffer.from(
      `\x93NUMPY\x01\0\x76\0${"{'descr': '<f8', 'fortran_order': False, 'shape': (40,), }".padEnd(117)}\n`,
      'latin1',
    ),
    doubles,
  ]),
].map((file) => Buffer.from(file));

test('a damaged file of draws gives a verdict or a refusal', { timeout: 0 }, () => {
  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 9 }),
    fc.constantFrom(...'" , ; \n [ { ] e999 NaN - 99999999999 \t'.split(' ')).map((text) => Buffer.from(text)),
  );
  const property = fc.property(fc.constantFrom(...FILES), mutations(bytes), fc.nat(2000), (file, edits, length) => {
    const chunks = [Uint8Array.from(mutated(file, edits).slice(0, length))];
    const { report, problem } = checkView(
      { text: 'x ~ Uniform()', controls: CONTROLS, file: { chunks: () => chunks } },
      () => {},
    );
    expect(report?.verdict ?? problem).toMatch(/\w/);
  });
  fc.assert(property, times(500));
});
