// The share of the moves that were accepted, and how well each variable mixes.
import { formatCount, formatNumber, formatPercent } from '../../../src/core/base/format';
import type { Counts } from '../../../src/core/kernel/sampler';
import type { ChainReport } from '../../../src/core/reports/chain/report';
import { rHatInWords, roughCount, settingsInWords } from '../../../src/core/reports/chain/words';
import { card, note } from '../../dom';
import { table } from '../../tables';
import { term } from '../../terms';
import { outcomeLabel, stackedBar } from '../outcomes';

export function moveBar(outcomes: Counts, chain: ChainReport): HTMLElement {
  const { expectedAcceptance: share, evaluations, warmUp } = chain;
  const theory: Counts = share === undefined ? {} : { accepted: share, rejected: 1 - share };
  const names = Object.keys(outcomes).filter((name) => outcomes[name] > 0);
  const rows = Object.keys(outcomes).map((name) => [
    outcomeLabel(name),
    formatCount(outcomes[name]),
    name in theory ? formatPercent(theory[name], 4) : 'not known',
  ]);
  const values = formatNumber(evaluations, 3);
  return stackedBar(
    settingsInWords(chain),
    outcomes,
    names,
    { digits: 3, remark: share !== undefined && `by theory ${formatPercent(share, 3)} accepted` },
    table(['move', 'observed', 'by theory'], rows, 'outcomes'),
    note(
      `Each state takes ${values} ${values === '1' ? 'value' : 'values'} of the formula. The first ${formatCount(warmUp)} states of a chain are its warm-up, and are left out.`,
    ),
  );
}

export function variablesView({ variables }: ChainReport): HTMLElement | undefined {
  const rows = variables?.map(({ name, rHat, effectiveDraws, autocorrelationTime: time }) => [
    name,
    rHat === undefined ? 'never moved' : rHatInWords(rHat),
    effectiveDraws === undefined ? '' : roughCount(effectiveDraws),
    time === undefined ? '' : formatNumber(time, 3),
  ]);
  return (
    rows &&
    card(
      'Each variable',
      table(['variable', term('R-hat'), term('effective draws'), term('Autocorrelation time')], rows),
    )
  );
}
