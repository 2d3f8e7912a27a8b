// No table is used until the mass that it gives, summed from the table itself, agrees with its law.
import { Refusal } from '../base/diagnostics';
import { formatNumber } from '../base/format';
import { CDF_TOLERANCE } from '../laws/common/accuracy';

type TableKind = 'ziggurat' | 'alias' | 'inversion';

const OTHER_METHOD: Record<TableKind, string> = { ziggurat: 'inversion', alias: 'inversion', inversion: 'bisection' };

export class AuditFailure extends Refusal {
  constructor(
    readonly table: TableKind,
    /** The share of the mass that is known to be in the wrong place. */
    readonly misplaced: number,
  ) {
    const amount = misplaced < 1 ? ` on ${formatNumber(misplaced, 2)} of the mass` : '';
    super(
      `the ${table} table disagrees with the law${amount}, so it is not used. This is a fault of Sampler Lab, and not of the model: try "using ${OTHER_METHOD[table]}"`,
    );
  }
}

/** Both the law and the table may be off by CDF_TOLERANCE at a point, and an audit adds up errors of either sign. */
const TOLERANCE = 10 * CDF_TOLERANCE;

/** `uncertain` is the share of the mass that the law itself cannot place. */
export function demandAgreement(table: TableKind, misplaced: number, uncertain = 0): void {
  if (!(misplaced <= TOLERANCE + uncertain)) throw new AuditFailure(table, misplaced);
}
