import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { toolchain } from '../../../scripts/toolchains.mjs';
import { functionsIn } from '../../../src/extension/checks/functions';
import { runChild } from '../../../src/node/child';
import { usualPythons } from '../../../src/node/platform';
import { firstWorkingPython } from '../../../src/node/python';
import { scratchFolder } from '../../support/folders';

const python = await firstWorkingPython(usualPythons('.', process.platform));
const NUMPY = toolchain('Python with NumPy');
const SUPERVISOR = resolve('dist/supervisor.js');
const HALVES = '0.5\n0.5\n0.5';

const NEIGHBOURS = {
  'half.ts': 'export const HALF: number = 0.5;',
  'late.mjs': 'export default await Promise.resolve(0.5);',
  'node_modules/modern/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
  'node_modules/modern/main.js': 'export const half = 0.5;',
  'src/pkg/__init__.py': '',
  'src/pkg/c.py': 'HALF = 0.5',
  'src/pkg/random.py': 'raise SystemExit("this hid the standard library")',
  'src/pkg/sub/__init__.py': '',
  'plain/c.py': 'HALF = 0.5',
};

/** Calls the last function of a file, and gives its values or what went wrong. */
async function call(file, source, { seconds = 60, env, ...job } = {}) {
  const root = scratchFolder();
  const [path, target, language] = [
    join(root, file),
    join(root, 'draws'),
    file.endsWith('py') ? 'python' : 'typescript',
  ];
  const whole = { path, root, target, count: 3, call: functionsIn(source, language).at(-1)?.call, ...job };
  for (const [name, text] of Object.entries({ ...NEIGHBOURS, [file]: source, 'job.json': JSON.stringify(whole) })) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const [command, driver] =
    language === 'python'
      ? [/numpy/.test(source) ? NUMPY : python, 'media/run_function.py']
      : [process.execPath, 'dist/runFunction.js'];
  const launch = { command, args: [resolve(driver), join(root, 'job.json')], env };
  return (await runChild(launch, seconds, new AbortController().signal, SUPERVISOR)) ?? readFileSync(target, 'utf8');
}

test.each([
  ['a.js', 'console.log("noise");\nfunction draw() { return 0.5; }'],
  ['a.cjs', 'const { HALF } = require("./half");\nexports.draw = () => HALF;'],
  ['a.mjs', 'export const draw = (n) => new Float64Array(n).fill(0.5);'],
  [
    'a.ts',
    'import { HALF } from "./half";\nexport function draw(uniform: () => number): number { return HALF + 0 * uniform(); }',
  ],
  [
    'a.ts',
    '\uFEFFimport { HALF } from "./half.js";\r\nexport async function draw(rate: number) { return HALF * rate / 2; }',
  ],
  [
    'a.mjs',
    'import late from "./late.mjs";\nimport { half } from "modern";\nconst both = await (late + half);\nfunction draw() { return both / 2; }',
  ],
  [
    'a.mjs',
    'const __dirname = import.meta.url;\nasync function* draw() { for (;;) yield __dirname.endsWith("a.mjs") ? 0.5 : 0; }',
  ],
  [
    'a.ts',
    'let made = 0;\nclass Law {\n  constructor(private rate: number) { made++; }\n  draw() { return made / this.rate; }\n}',
  ],
])('a function in %s is called: %j', async (file, source) => expect(await call(file, source)).toBe(HALVES));

describe.runIf(python)('Python', () => {
  test.each([
    ['a.py', 'def draw(size):\n    return [0.5] * size\nif __name__ == "__main__":\n    raise SystemExit(3)'],
    ['a.py', 'async def expo(rate, *, rng):\r\n    return 1 / rate + 0 * rng.random()'],
    ['a.py', 'def uniform():\n    return 0.5'],
    [
      'a.py',
      'made = []\nclass Law:\n    def __init__(self, rate):\n        made.append(rate)\n    def draw(self, rng, size):\n        return 1 / sum(made)',
    ],
    ['src/pkg/a.py', 'import random\nfrom .c import HALF\ndef draw():\n    return HALF'],
    ['src/pkg/sub/a.py', 'from pkg.c import HALF\nfrom ..c import HALF as H\ndraw = lambda: (HALF + H) / 2'],
    [
      'plain/a.py',
      'import c\nfrom plain.c import HALF\nfrom .c import HALF as H\ndef draw():\n    return c.HALF + HALF - H',
    ],
  ])('a function in %s is called: %j', async (file, source) => expect(await call(file, source)).toBe(HALVES));

  test('a code page neither stops a print nor garbles an error', async () => {
    const env = { PYTHONIOENCODING: 'cp1252' };
    expect(await call('a.py', 'def draw():\n    print("μ")\n    return 0.5', { env })).toBe(HALVES);
    expect(await call('é μ/a.py', 'def draw():\n    raise ValueError("χ²")', { env })).toMatch('ValueError: χ²');
  });

  test("a notebook's cells run in turn, without IPython's own lines", async () => {
    const texts = [
      '%matplotlib inline\n!ls\nimport asyncio\nhalf = await asyncio.sleep(0, 0.5)',
      '%%bash\nexit 1',
      'def draw(k):\n    return half / k',
    ];
    const cells = texts.map((text, i) => ({ label: `cell ${i + 1}`, text }));
    expect(await call('a.ipy', '', { cells, call: 'draw(1)' })).toBe(HALVES);
    expect(await call('a.ipy', '', { cells, call: 'draw(0)' })).toMatch(
      /^Traceback.*\n +File "cell 3", line 2, in draw\n +return half/,
    );
  });

  test('errors are shown as they were raised, at their own line', async () => {
    expect(await call('a.py', 'def draw():\n    return 1/0')).toMatch(/a\.py", line 2, in draw[^]*ZeroDivisionError/);
    expect(await call('a.py', 'import absent\ndef draw():\n    return 1')).toMatch(
      /absent[^]*This is .*Select another Python/,
    );
  });

  test('a stub that only fails is passed over', async () =>
    expect(await firstWorkingPython(['absent', process.execPath, python])).toBe(python));
});

test.each([
  ['python', 'def expo(rate):', 'expo(2)'],
  ['python', 'def draw(rng,\n    size: int, scale=(1, 2)):', 'draw(rng, size, scale=(1, 2))'],
  ['python', 'def draw(rate=1.5e-3, rng=None, seeded=default_rng(1), *rest):', 'draw(rate=1.5e-3, rng=rng)'],
  ['python', 'def draw(rate=3, /):', 'draw(3)'],
  ['python', 'def binomial(n, p):', 'binomial(10, 0.5)'],
  ['python', 'def chi2(n):\n    return sum(gauss(0, 1) ** 2 for _ in range(n))', 'chi2(10)'],
  ['python', 'def chi2(n, rng):\n    return (rng.normal(size=n) ** 2).sum()', 'chi2(10, rng)'],
  ['python', 'def erlang(n):\n    t = 0\n    for i in range(n):\n        t += expo()\n    return t', 'erlang(10)'],
  ['python', 'def bells(n):\n    return [sum(random() for _ in range(12)) - 6 for _ in range(n)]', 'bells(size)'],
  ['python', 'def draws(n):\n    return rng.gamma(3, size=n)', 'draws(size)'],
  ['python', 'def walk(n):\n    for i in range(n):\n        x += step()\n        out.append(x)', 'walk(size)'],
  ['python', 'class A:\n    @staticmethod\n    @cache\n    def draw(n):', 'A.draw(size)'],
  ['typescript', 'const f = (k = 3, rand: () => number, m?: Map<a, b>) => 1', 'f(3, uniform)'],
  ['typescript', 'const f = (k = K, rand = Math.random) => 1', 'f(undefined, uniform)'],
  ['javascript', 'function chi2(n) {\n  let s = 0;\n  while (n--) s += z() ** 2;\n  return s;\n}', 'chi2(10)'],
])('in %s, %j is called as %s', (language, source, text) =>
  expect(functionsIn(source, language).at(-1).call).toBe(text),
);

test('a function starts at its first decorator', () => {
  const source = 'def above():\n    pass\n\n@njit(\n    cache=True,\n)\n@other\ndef below():\n    pass\ndef last():';
  expect(functionsIn(source, 'python').map(({ name, line }) => [name, line])).toEqual([['above', 0], ['below', 3], ['last', 9]]); // prettier-ignore
});

/** The values, as a list or by their parts, with what was seen of the calls. */
async function factsOf(file, source, job?) {
  const facts = join(scratchFolder(), 'facts');
  const text = await call(file, source, { count: 40, facts, ...job });
  expect(text).toMatch(/^[{\d]/);
  const values = text.startsWith('{') ? JSON.parse(text) : text.split('\n').map(Number);
  return { values, ...JSON.parse(readFileSync(facts, 'utf8')) };
}

const ofLength = (length) => expect.objectContaining({ length });
const PAIRS = { 'part 1': Array(40).fill(0.5), 'part 2': Array(40).fill(3) };
const isPython = (source) => /\bdef\b/.test(source);
const canRun = ([source]) => (/numpy/.test(source) ? NUMPY : python || !isPython(source));
const fileFor = (source) => (isPython(source) ? 'a.py' : 'a.js');

test.each(
  [
    ['def draw():\n    return 0.5, 3', PAIRS],
    ['def draw(size):\n    return [(0.5, 3)] * size', PAIRS],
    ['def draw():\n    while True:\n        yield [0.5, 3]', PAIRS],
    ['def draw(size):\n    return [0.5] * size, 7, "done"', { 'part 1': ofLength(40), 'part 2': [7, 7] }],
    ['def draw():\n    return {"x": 0.5, "y": 3}', { x: PAIRS['part 1'], y: PAIRS['part 2'] }],
    ['import numpy\ndef draw(size):\n    return numpy.tile([0.5, 3], (size, 1))', PAIRS],
    ['import numpy\ndef draw(size):\n    return numpy.tile([0.5, 3], (size, 1)).T', PAIRS],
    ['import numpy\ndef draw(size):\n    return numpy.full((size, 1), 0.5)', PAIRS['part 1']],
    ['import itertools\nsizes = itertools.cycle([2, 3])\ndef draw():\n    return [0.5] * next(sizes)', PAIRS['part 1']],
    [
      'import itertools\nsizes = itertools.cycle([0, 0, 9])\ndef draw():\n    return [0.5] * next(sizes)',
      PAIRS['part 1'],
    ],
    ['import numpy\ndef draw():\n    return numpy.ma.masked_greater([0.5, 3] * 5, 1)', PAIRS['part 1']],
    [
      'import dataclasses\nP = dataclasses.make_dataclass("P", ["x", "y"])\ndef draw():\n    return P(0.5, 3)',
      { x: PAIRS['part 1'], y: PAIRS['part 2'] },
    ],
    ['let k = 0;\nfunction draw() { return k++ % 3 === 2 ? [0.5] : []; }', PAIRS['part 1']],
    ['const pair = [0, 3];\nfunction draw() { pair[0] = 0.5; return pair; }', PAIRS],
    ['function draw() { return { x: 0.5, trials: 3, note: "" }; }', { x: PAIRS['part 1'], trials: PAIRS['part 2'] }],
    ['let k = 0;\nfunction draw() { return Array(2 + (k++ % 2)).fill(0.5); }', PAIRS['part 1']],
  ].filter(canRun),
)('the parts of what %j returns are kept apart', async (source, values) =>
  expect((await factsOf(fileFor(source), source)).values).toEqual(values),
);

test.each(
  [
    ['def draw(uniform):\n    return uniform() + uniform() + uniform()', 3],
    ['def draw(rng):\n    return rng.expovariate(2)', 1],
    ['import numpy\ndef draw(rng, size):\n    return rng.random(size) + rng.random(size)', 2],
    ['import numpy\ndef draw(rng):\n    return rng.random() + rng.expovariate(1)', 2],
    ['import numpy\ndef draw(rng):\n    return rng.rand()', 1],
    ['import random\ndef draw():\n    return random.random()', undefined],
    ['function draw(rng) { return rng() * rng(); }', 2],
  ].filter(canRun),
)('%j gets the generator that it was written for, and takes %s uniforms a draw', async (source, uniforms) => {
  const facts = await factsOf(fileFor(source), source);
  expect([facts.uniforms, facts.notes, facts.nanoseconds > 0]).toEqual([uniforms, [], true]);
});

test.each(
  [
    [
      'import random\ndef draw():\n    random.seed(1)\n    return [random.random() for _ in range(32)]',
      32,
      /seed its own/,
    ],
    [
      'function draw(size) { let s = 1; return Array.from({ length: size }, () => (s = (s * 75) % 65537)); }',
      40,
      /seed its own/,
    ],
    ['def draw(rng, size):\n    rng.seed(1)\n    return [rng.expovariate(1) for _ in range(size)]', 40, /seed its own/],
    ['def chi2(size):\n    return size', 40, /one number for size = 40/],
    ['function chi2(size) { return size; }', 40, /one number for size = 40/],
  ].filter(canRun),
)('the calls of %j get a note', async (source, length, note) =>
  expect(await factsOf(fileFor(source), source)).toMatchObject({
    values: ofLength(length),
    notes: [expect.stringMatching(note)],
  }),
);

test.runIf(python)('counts are not taken for draws', async () =>
  expect(await call('a.py', 'from collections import Counter\ndef draw():\n    return Counter([1, 2, 2])')).toMatch(
    'a Counter that is no record',
  ),
);

test.runIf(python)('an exit is told with its line', async () =>
  expect(await call('a.py', 'import sys\ndef draw():\n    return 1\nsys.exit(0)')).toMatch(/line 4[^]*called sys.exit/),
);

test('errors in TypeScript are shown as they were raised, at their own line', async () => {
  expect(await call('a.ts', 'type T = number;\nfunction draw(): T {\n  throw new RangeError("no");\n}')).toMatch(
    /^RangeError: no\n +at draw .*a\.ts:3/,
  );
  expect(await call('a.js', 'const draw = () => new Promise(() => {});')).toMatch('never happens');
});

test('code that never ends is stopped, by the time limit or by a cancel', async () => {
  expect(await call('a.js', 'function draw() { for (;;); }', { seconds: 1 })).toMatch('time limit of 1 s');
  const running = new AbortController();
  const ending = runChild(
    { command: `"${process.execPath}" -e "setInterval(() => {}, 1000)"`, shell: true },
    60,
    running.signal,
    SUPERVISOR,
  );
  running.abort();
  expect(await ending).toBe('It was cancelled.');
});
