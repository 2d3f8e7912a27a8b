// The numbers of a column, once the params have their values.
import { Refusal } from '../base/diagnostics';
import { formatCount, formatNumber } from '../base/format';
import { doublesOf } from '../numerics/doubles';
import type { Column } from './model';
import { constantValue, type Bindings } from './resolve';

export function valuesOfColumn(column: Column, bindings: Bindings): Float64Array {
  const values =
    'read' in column
      ? column.read()
      : doublesOf(column.entries, (entry) =>
          entry.kind === 'number' ? entry.value : constantValue(entry, bindings, 'an entry'),
        );
  return checked(column, values, Number.isFinite, 'finite');
}

/** Refuses the first that is not as `wanted`. */
export function checked(
  column: Column,
  values: Float64Array,
  holds: (value: number, i: number) => boolean,
  wanted: string,
): Float64Array {
  const fault = values.findIndex((value, i) => !holds(value, i));
  if (fault < 0) return values;
  throw new Refusal(
    `these numbers must be ${wanted}, but number ${formatCount(fault + 1)} is ${formatNumber(values[fault])}`,
    column.span,
  );
}
