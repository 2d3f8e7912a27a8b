import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectNear } from '../../support/assertions';
import { scratchFolder } from '../../support/folders';

const MODEL = ['-e', 'param a = 2; x ~ density x * exp(-a*x) on [0.5, inf)'];

function cli(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['dist/cli.js', ...args.map(String)]);
  return { status, bytes: stdout, out: String(stdout), err: String(stderr), json: () => JSON.parse(stdout) };
}

test('every format holds the same values', () => {
  const sample = (format) => cli('sample', ...MODEL, '-n', '5e3', '--seed', 3, '--format', format);
  const values = sample('text').out.trim().split('\n').map(Number);
  const doubles = (bytes) => [...new Float64Array(new Uint8Array(bytes).buffer)];
  expect(values).toHaveLength(5000);
  expect(sample('csv').out).toBe(`x\n${values.join('\n')}\n`);
  expect(doubles(sample('f64').bytes)).toEqual(values);
  const npy = sample('npy');
  expect(npy.out).toContain("'shape': (5000,)");
  expect(doubles(npy.bytes.subarray(128))).toEqual(values);
});

test('a seed that was chosen is shown, and repeats the run', () => {
  const { out, err } = cli('sample', ...MODEL);
  expect(cli('sample', ...MODEL, '--seed', /seed (\d+)/.exec(err)[1]).out).toBe(out);
});

test('describe, table and run give their figures as JSON and as text', () => {
  const described = cli('describe', ...MODEL, '--set', 'a=1', '--cdf=-inf,2', '--quantile=0', '--json').json();
  expectNear(described.constant, Math.exp(0.5) / 1.5);
  expectNear(described.cdf[1], 1 - 2 * Math.exp(-1.5));
  expect([described.cdf[0], described.quantile[0]]).toEqual([0, 0.5]);
  expect(cli('describe', ...MODEL).out).toMatch(/constant c +5\.436563657\nmean +1\.25\n/);
  expect(cli('table', ...MODEL, '--layers', 4, '--format', 'csv').out).toMatch(/^k,x,y,fast\n1,0.5,0.1839/);
  expect(cli('run', ...MODEL, '--seed', 1, '--layers', 4).out).toMatch(/1,000,000 draws fit the law[^]*wedgeRejected/);
});

test('estimates are the same on any number of threads, and are given as JSON and as text', () => {
  const questions = ['P(x > 2)', 'median(x)', 'E(x) using sobol', 'P(x > 12) using importance'];
  const model = ['-e', `x ~ Exponential(rate = 1); ${questions.map((each) => `estimate ${each}`).join('; ')}`];
  const [one, two] = [1, 2].map((threads) =>
    cli('estimate', ...model, '-n', '6e6', '--seed', 5, '--threads', threads, '--json').json(),
  );
  expect(two.estimates).toEqual(one.estimates);
  [Math.exp(-2), Math.LN2, 1, Math.exp(-12)].forEach((truth, i) => {
    const { value, standardError, exact } = one.estimates[i];
    expectNear(exact, truth);
    // A false alarm in 1e4, with the 23 degrees of freedom that Sobol points have at the least.
    expect(Math.abs(value - truth)).toBeLessThan(5 * standardError);
  });
  expect(cli('estimate', ...model, '-n', '1e4', '--seed', 5).out).toMatch(/P\(x > 2\).* ± .*0\.135335/s);
});

test('a refusal names the file, line and column, and leaves the output file as it was', () => {
  const folder = scratchFolder();
  const [model, output] = [join(folder, 'm.sampler'), join(folder, 'out.txt')];
  writeFileSync(
    model,
    Buffer.from('\uFEFF# test\r\nx ~ density exp(-x) on [0, inf) using ziggurat layers 1\r\n', 'utf16le'),
  );
  writeFileSync(output, 'precious');
  const { status, err } = cli('sample', model, '--seed', 1, '-o', output);
  expect([status, err.split(': ')[0]]).toEqual([2, `${model}:2:55`]);
  expect([readFileSync(output, 'utf8'), readdirSync(folder).length]).toEqual(['precious', 2]);
});

test.each([
  [['sample'], 'give either a .sampler file or -e'],
  [['sample', 'missing.sampler'], 'cannot read missing.sampler: no such file'],
  [['sample', ...MODEL, '-n', '1.5'], 'whole number'],
  [['sample', ...MODEL, '--var', 'y'], 'no variable "y"'],
  [['describe', ...MODEL, '--quantile=2'], 'from 0 to 1'],
  [['smaple'], 'Did you mean sample?'],
])('%j is refused', (args, message) => {
  const { status, err } = cli(...args);
  expect([status, err]).toEqual([2, expect.stringContaining(message)]);
});

test('a closed pipe ends an endless run quietly', async () => {
  const child = spawn(process.execPath, ['dist/cli.js', 'sample', ...MODEL, '-n', '1e15', '--seed', '1']);
  let err = '';
  child.stderr.on('data', (chunk) => (err += chunk));
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect([(await once(child, 'close'))[0], err]).toEqual([0, '']);
});

test('an internal error has an exit code of its own', () => {
  const fault = 'data:text/javascript,WebAssembly.Instance = function () { throw new TypeError("broken"); }';
  const { status, stderr } = spawnSync(process.execPath, ['--import', fault, 'dist/cli.js', 'sample', ...MODEL]);
  expect([status, String(stderr)]).toEqual([3, expect.stringContaining('internal error: TypeError: broken')]);
});

test('run tells a seed that it chose once', () => {
  const { out, err } = cli('run', ...MODEL, '-n', 1000);
  expect((out + err).match(/seed +\d+/g)).toHaveLength(1);
});

test('check takes joint draws from a pipe, a chain and a table, and its exit code follows the verdict', () => {
  const model = ['-e', 'x ~ Normal(0, 1); y ~ Normal(x, 1)'];
  const input = cli('sample', ...model, '--all', '--format', 'csv', '-n', 500, '--seed', 1).bytes;
  const piped = (...args) => spawnSync(process.execPath, ['dist/cli.js', 'check', ...args, '--json'], { input });
  const apart = ['-e', 'x ~ Normal(0, 1); y ~ Normal(0, sqrt(2))'];
  expect(JSON.parse(piped(...model).stdout)).toMatchObject({ verdict: 'pass', joint: { variables: ['x', 'y'] } });
  expect([piped(...apart).status, piped(...apart, '--var', 'y').status]).toEqual([1, 0]);

  const [slow, corners] = ['slow.txt', 'corners.csv'].map((name) => join(scratchFolder(), name));
  writeFileSync(slow, Array.from({ length: 500 }, (_, i) => Math.sin(i / 101)).join('\n'));
  const chain = cli('check', '-e', 'x ~ Normal(0, 1)', slow, '--chain');
  expect([chain.status, chain.out]).toEqual([2, expect.stringMatching(/^untested .* too few to judge/)]);

  writeFileSync(corners, cli('table', ...MODEL, '--layers', 8, '--format', 'csv').out);
  expect(cli('check', ...MODEL, '--table', corners, '--json').json()).toMatchObject({
    verdict: 'pass',
    table: { layers: 8 },
  });
  expect(cli('check', ...MODEL, '--table', corners, '--set', 'a=3').status).toBe(1);
});
