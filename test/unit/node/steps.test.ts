import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { toolchain } from '../../../scripts/toolchains.mjs';
import { startsOf } from '../../../src/core/reports/check/starts';
import { checkStep } from '../../../src/core/reports/check/step';
import { functionsIn } from '../../../src/extension/checks/functions';
import { runChild } from '../../../src/node/child';
import { usualPythons } from '../../../src/node/platform';
import { firstWorkingPython } from '../../../src/node/python';
import { isStepCall, partsTakenBy } from '../../../src/node/stepCall';
import { planOf } from '../../support/draws';
import { scratchFolder } from '../../support/folders';

const python = await firstWorkingPython(usualPythons('.', process.platform));
const NUMPY = toolchain('Python with NumPy');
const isPython = (source) => /\bdef\b/.test(source);
const canRun = ([source]) => (/numpy/.test(source) ? NUMPY : python || !isPython(source));

const ONE = { names: ['x'], starts: [[0.5, 2.5]] };
const TWO = { names: ['x', 'y'], starts: [[0.5, 2.5], [1.5, 3.5]] }; // prettier-ignore

/** Runs the last function of a source as a step, and gives the run or what went wrong. */
async function run(source, starts, { call, ...times } = {}) {
  const root = scratchFolder();
  const [path, target, jobFile] = [isPython(source) ? 'a.py' : 'a.js', 'run', 'job'].map((name) => join(root, name));
  const step = { starts: join(root, 'starts'), seconds: 600, slowSeconds: 600, enough: 1, mostSteps: 3, ...times };
  call ??= functionsIn(source, isPython(source) ? 'python' : 'javascript').at(-1).call;
  writeFileSync(path, source);
  writeFileSync(step.starts, JSON.stringify(starts));
  writeFileSync(jobFile, JSON.stringify({ path, root, target, call, step, count: 3 }));
  const [command, driver] = isPython(source)
    ? [/numpy/.test(source) ? NUMPY : python, 'media/run_function.py']
    : [process.execPath, 'dist/runFunction.js'];
  const launch = { command, args: [resolve(driver), jobFile], env: { PYTHONDONTWRITEBYTECODE: '1' } };
  const problem = await runChild(launch, 60, new AbortController().signal, resolve('dist/supervisor.js'));
  return problem ?? JSON.parse(readFileSync(target, 'utf8'));
}

test.each(
  [
    ['function step(x) { return x + 1; }'],
    ['async function step(x, rng) { return [x + 1, rng() < 0.5]; }'],
    ['function step(x) { return { logDensity: -3, x: x + 1 }; }'],
    ['function step(x) { return { accepted: true, state: x + 1 }; }'],
    [
      'class Chain {\n  constructor(x) { this.x = x; }\n  step() { return this.x + 1; }\n}',
      'new Chain(current).step()',
    ],
    ['def step(x):\n    return x + 1'],
    ['async def step(x):\n    return x + 1, -3.5'],
    ['def step(x):\n    return True, x + 1'],
    ['def step(x):\n    return {"logp": -3, "x": x + 1}'],
    ['def step(x, rng):\n    return x + 1 + 0 * rng.gauss(0, 1)'],
    ['import numpy\ndef step(x):\n    return numpy.array([x + 1]), numpy.True_'],
    ['class Chain:\n    def __init__(self, x):\n        self.x = x\n    def step(self):\n        return self.x + 1', 'Chain(current).step()'], // prettier-ignore
  ].filter(canRun),
)('%j steps a number', async (source, call) =>
  expect(await run(source, ONE, { call })).toEqual({
    starts: ONE.starts,
    ends: [[3.5, 5.5]],
    steps: 3,
    moved: 1,
    partsMoved: [1],
  }),
);

test.each(
  [
    ['function step(state) { state[0]++; return state; }'],
    ['function gibbs(x, y) { return [[x + 1, y], -3]; }'],
    ['function gibbs(x, y) { return { y, x: x + 1 }; }'],
    ['def step(state):\n    state[0] += 1\n    return state, True'],
    ['def gibbs(x, y):\n    return x + 1, y, False'],
    ['import numpy\ndef step(state):\n    state += numpy.array([1, 0])\n    return state'],
  ].filter(canRun),
)('%j steps a list', async (source) =>
  expect(await run(source, TWO)).toEqual({
    starts: TWO.starts,
    ends: [[3.5, 5.5], TWO.starts[1]],
    steps: 3,
    moved: 1,
    partsMoved: [1, 0],
  }),
);

test.each(
  [
    ['def step(k):\n    return float(len(range(k)) + (k > 1))', [[1, 2]], [[1, 5]]],
    ['def gibbs(x, y):\n    return x, len(range(y)) + (y > 1)', [[0.5, 1], [1, 2]], [[0.5, 1], [1, 5]]], // prettier-ignore
  ].filter(canRun),
)('%j gets whole numbers as ints', async (source, starts, ends) =>
  expect(await run(source, { names: TWO.names.slice(0, starts.length), starts })).toMatchObject({ ends, moved: 0.5 }),
);

test.each(
  [
    ['function step(x) { x++; }', ONE, 'step(current) returned nothing'],
    ['def step(x):\n    x += 1', ONE, 'step(current) returned nothing'],
    ['function step(x) { return x < 1 ? x : NaN; }', ONE, 'NaN for x, which is not a finite number, from x = 2.5.'],
    ['def step(x):\n    return x if x < 1 else float("nan")', ONE, 'nan for x, which is not a finite number, from x = 2.5.'], // prettier-ignore
    ['function step(x) { return x[0]; }', TWO, 'returned 1 value, but a step must return one new state: x and y.'],
    ['def step(x):\n    return x[0]', TWO, 'returned 1 value, but a step must return one new state: x and y.'],
    ['function step(x) { return Array(9).fill(x); }', ONE, 'returned 9 values'],
    ['def step(x):\n    return [x] * 9', ONE, 'returned 9 values'],
    ['def step(x):\n    return 1 / 0', ONE, /^Traceback.*\n +File ".*a\.py", line 2/],
  ].filter(canRun),
)('%j is told what is wrong', async (source, starts, message) => expect(await run(source, starts)).toMatch(message));

test.each([['function step(x) { return x + 1; }'], ['def step(x):\n    return x + 1']].filter(canRun))(
  '%j gets fewer starts when its time is up',
  async (source) => {
    const many = { names: ['x'], starts: [[1, 2, 3, 4, 5]] };
    expect(await run(source, many, { seconds: 0, enough: 3 })).toMatchObject({ starts: [[1, 2, 3]], steps: 1 });
    expect(await run(source, many, { slowSeconds: 0, enough: 3 })).toMatchObject({ ends: [[2]], steps: 1 });
  },
);

// The generator is seeded. The sound step would fail at one seed in a thousand.
test.runIf(python).each([
  [3, 'pass'],
  [2, 'fail'],
])('a multiplicative step in Python with the power %i gets a %s', async (power, verdict) => {
  const source = `import math, random
random.seed(1)
def step(x):
    y = x * math.exp(random.gauss(0, 0.5))
    return y if random.random() < (y / x) ** ${power} * math.exp(x - y) else x`;
  const plan = planOf('x ~ Gamma(3, rate = 1)');
  expect(checkStep(plan, await run(source, startsOf(plan.program, 20_000, 0))).report.verdict).toBe(verdict);
});

test.each([
  ['python', 'def step(x, rng, sd=0.5):', 'step(current, rng, sd=0.5)'],
  ['python', 'def mh(rng, theta, scale):', 'mh(rng, current, 2)'],
  ['python', 'def f(x_old):', 'f(current)'],
  ['python', 'def f(*, current):', 'f(current=current)'],
  ['python', 'def f(x0):\n    return y if accept else x0', 'f(current)'],
  ['python', 'def gibbs(x, y, rho=0.9):', 'gibbs(current[0], current[1], rho=0.9)'],
  ['python', 'class A:\n    def __init__(self, x):\n        pass\n    def step(self, state):', 'A(2).step(current)'],
  ['typescript', 'const hmc = (position: number[], rand) => 1', 'hmc(current, uniform)'],
  ['python', 'def cauchy(x0, gamma):\n    return x0 + gamma * tan(pi * random())', 'cauchy(2, 2)'],
  ['python', 'def expo(theta):\n    return -theta * log(random())', 'expo(2)'],
  ['python', 'def metropolis(x0, size):', 'metropolis(2, size)'],
  ['python', 'def metropolis(x0, n):\n    for i in range(n):\n        out.append(x)', 'metropolis(2, 10)'],
  ['python', 'def chain(x):\n    while True:\n        yield x', 'chain(2)'],
])('in %s, %j is called as %s', (language, source, text) =>
  expect(functionsIn(source, language).at(-1).call).toBe(text),
);

test.each([
  ['f(current)', true, 0],
  ['f(current=current)', true, 0],
  ['f(current.copy(), 2)', true, 0],
  ['f(a ? current : 1)', true, 0],
  ['f(current[0], current[ 2 ])', true, 3],
  ['f(*current)', true, 1],
  ['f(...current)', true, 1],
  ['f(2 *current)', true, 0],
  ['f(current = 2)', false, 0],
  ['f(chain.current, currently, my_current)', false, 0],
  ['f("current", { current: 1 })', false, 0],
  ['current(2)', false, 0],
  ['current.draw()', false, 0],
])('whether %s is a step is %s, and it takes %i parts', (call, isStep, parts) =>
  expect([isStepCall(call), partsTakenBy(call)]).toEqual([isStep, parts]),
);
