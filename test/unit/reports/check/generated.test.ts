// The lab's own draws of models that nobody picked, checked as a user's would be.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unlessTooLong } from '../../../../src/core/base/budget';
import { unlessRefused } from '../../../../src/core/base/diagnostics';
import { keyOf } from '../../../../src/core/kernel/blocks';
import { check } from '../../../../src/core/reports/check';
import { variablesOf } from '../../../../src/core/reports/check/variables';
import { planOf } from '../../../support/draws';
import { anyModel, generated } from '../../../support/models';

const LONG = 120_000 * Number(process.env.FUZZ ?? 1);
const ROWS = 3000;
/** A model that takes more work is passed over. */
const MOST_WORK = 1e6;

/** Undefined if the model is at fault, is slow, or has a rare condition. */
const checkOf = (text, pick, change) =>
  unlessTooLong(MOST_WORK, () =>
    unlessRefused(() => {
      const plan = planOf(text);
      const names = pick(
        variablesOf(plan.program).all.filter((name) => !name.includes('[')),
        plan.program.subject,
      );
      const drawing = names.length > 0 && plan.drawing(names, {});
      if (!drawing || drawing.chance < 0.02) return undefined;
      const columns = drawing.draw(keyOf(5), ROWS).map((values, j) => ({ name: names[j], values: values.map(change) }));
      return check(plan, { values: columns[0].values, columns, notes: [] }, 1e-6).report;
    }),
  );

// Each model is a false alarm once in a million seeds.
test('sound rows of any of its variables fit their joint law, also when they are rounded', { timeout: LONG }, () =>
  fc.assert(
    fc.property(anyModel, fc.nat(7), fc.boolean(), (text, omitted, isRounded) => {
      const pick = (names) =>
        names.length > 2 ? names.filter((_, j) => j !== omitted) : names.length > 1 ? names : [];
      const report = checkOf(text, pick, (x) => (isRounded ? Number(x.toPrecision(6)) : x));
      fc.pre(report !== undefined);
      expect(report.findings.filter((finding) => !(isRounded && finding.test === 'precision'))).toEqual([]);
    }),
    generated(25),
  ),
);

test('draws that were moved get no cause but one that tells how', { timeout: LONG }, () =>
  fc.assert(
    fc.property(anyModel, (text) => {
      const report = checkOf(
        text,
        (names, subject) => names.filter((name) => name === subject),
        (x) => x + 1,
      );
      fc.pre(report?.slip !== undefined);
      expect(report.slip).toMatch(/shifted by (1|0\.[89]\d*|1\.[01]\d*)($|\. )/);
    }),
    generated(15),
  ),
);
