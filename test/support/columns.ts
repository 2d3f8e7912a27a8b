import { keyOf } from '../../src/core/kernel/blocks';
import { formulaStep } from '../../src/core/kernel/formulas';
import { valuesOf, withColumns } from '../../src/core/kernel/memory';

/** An expression over columns, which are given by name. */
export function overColumns(expression, columns, options = {}) {
  const { inputs, stage } = formulaStep({ name: 'result', expression, ...options });
  const count = Object.values(columns)[0].length;
  return withColumns(inputs.length + 1, ([to, ...given]) => {
    inputs.forEach((name, j) => valuesOf(given[j], count).set(columns[name]));
    stage(keyOf(0), count, given, [to]);
    return [...valuesOf(to, count)];
  });
}
