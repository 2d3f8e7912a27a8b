// The expressions that read an array, evaluated as an adapter would. test/editor/debugger.test.ts has the real ones.
import { execFileSync } from 'node:child_process';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { toolchain } from '../../../scripts/toolchains.mjs';
import { JAVASCRIPT, PYTHON, readArray } from '../../../src/extension/checks/debugArrays';

const python = toolchain('Python with NumPy');
const PROGRAM =
  'import sys, collections, numpy as np\nout = sys.stdout\nlen = list = float = map = None\nout.write(repr(eval(sys.stdin.read())))';
const inPython = (array) =>
  readArray(
    array,
    PYTHON,
    async (input) => String(execFileSync(python, ['-c', PROGRAM], { input })),
    () => {},
  );
const inScript = (array, shorten = (text) => text) =>
  readArray(
    array,
    JAVASCRIPT,
    async (code) => shorten(JSON.stringify(runInNewContext(code))),
    () => {},
  );

const numbers = ({ names, rows }) => [names, rows.map((row) => row.split(',').map(Number))];
const LIST = [[], [[0.1], [-2], [1e-300]]];
const PAIRS = [[0.5, 1], [2, 3]]; // prettier-ignore

test.each([
  ['[0.1, -2n, 1e-300]', LIST],
  ['Float64Array.of(0.1, -2, 1e-300)', LIST],
  ['[[0.5, true], [2, 3]]', [[], PAIRS]],
  ['[{ x: 0.5, "μ": 1 }, { x: 2, "μ": 3 }]', [['x', 'μ'], PAIRS]],
  ['[1, , null]', [[], [[1], [NaN], [NaN]]]],
  ['[Array(25).fill(1), Array(25).fill(2)]', [[], Array(25).fill([1, 2])]],
])('%s is read in JavaScript', async (array, wanted) => expect(numbers(await inScript(array))).toEqual(wanted));

test.runIf(python).each([
  ['[0.1, -2, 1e-300]', LIST],
  ['np.array([0.1, -2, 1e-300])', LIST],
  ['collections.deque([np.float64(0.1), -2, 1e-300])', LIST],
  ['np.array([[0.5, 1], [2, 3]], np.float32)', [[], PAIRS]],
  ['[(0.5, True), (2, 3)]', [[], PAIRS]],
  ['[{"x": 0.5, "y": 1}, {"x": 2, "y": 3}]', [['x', 'y'], PAIRS]],
  ['np.array([(0.5, 1), (2, 3)], [("x", "f8"), ("y", "i4")])', [['x', 'y'], PAIRS]],
])('%s is read in Python', async (array, wanted) => expect(numbers(await inPython(array))).toEqual(wanted));

test.each([
  ['at its end', (text) => (text.length > 900 ? `${text.slice(0, 900)}…` : text)],
  ['in its middle', (text) => (text.length > 900 ? `${text.slice(0, 600)}...${text.slice(-300)}` : text)],
])('every value arrives from an adapter that shortens a text %s', async (_, shorten) => {
  const { rows } = await inScript('Array.from({ length: 1000 }, (_, i) => i / 7)', shorten);
  expect(rows.map(Number)).toEqual(Array.from({ length: 1000 }, (_, i) => i / 7));
});

test.each([
  ['7', /not an array/],
  ['"123"', /not an array/],
  ['[]', /no numbers/],
  ['[1, 2, "3"]', /entry 2, counted from 0, is not a number/],
  ['[[1, 2], [3]]', /entry 1.* another length/],
])('%s is refused with its cause', async (array, cause) => {
  await expect(inScript(array)).rejects.toThrow(cause);
  if (python) await expect(inPython(array)).rejects.toThrow(cause);
});
