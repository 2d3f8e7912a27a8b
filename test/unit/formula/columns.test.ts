import fc from 'fast-check';
import { test } from 'vitest';
import { overColumns } from '../../../src/core/formula/columns';
import { expectNear } from '../../support/assertions';
import { anyFormula, evaluatorOf } from '../../support/formulas';

test('columns agree with single values', () => {
  const xs = Float64Array.from([-800, -2.5, -1e-200, 0, 0.3, 1, 7, 900]);
  fc.assert(
    fc.property(anyFormula, (text) => {
      const f = evaluatorOf(text);
      const column = overColumns(f.expression, ['x'], xs.length)([xs], xs.length);
      xs.forEach((x, i) => {
        if (Number.isFinite(f.at(x).value()) && f.errorInLogs() < 1e-10) expectNear(column[i], f.value(), 1e-7);
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});
