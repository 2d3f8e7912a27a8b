// Judges rows of draws that are taken to be independent: each column alone, and then all together.
import type { Progress } from '../../base/callbacks';
import type { Program } from '../../sampling/program';
import { judge, type Judged, type Judgement } from '../../statistics/battery/battery';
import { SERIAL } from '../../statistics/battery/serialTest';
import type { Test } from '../../statistics/battery/test';
import type { Column } from '../../statistics/joint/columns';
import { judgeJointly, type JointJudgement } from '../../statistics/joint/judge';

export interface JudgedRows extends Judgement {
  columns: Column[];
  /** Of those columns that have a true law. */
  marginals: Judged[];
  joint?: JointJudgement;
}

/** Among several columns, each sentence must say which it is about. */
function labelled(judged: Judged): Judged {
  const { name } = judged.input;
  const { findings, lead, tests } = judged;
  return {
    ...judged,
    findings: findings.map((finding) => ({ ...finding, message: `in ${name} alone, ${finding.message}` })),
    lead: lead && { ...lead, message: `in ${name} alone, ${lead.message}` },
    tests: tests.map((test) => ({ ...test, name: `${name}: ${test.name}` })),
  };
}

/** With no tests, it finds only values that cannot be draws at all. */
export function judgeRows(
  program: Program,
  columns: Column[],
  alpha: number,
  tests: Test[],
  progress?: Progress,
): JudgedRows {
  const [first] = columns;
  if (columns.length === 1 && first.law) {
    const judged = judge(first, first.law, alpha, tests, progress);
    return { ...judged, columns, marginals: [judged] };
  }
  // Half of the false-alarm rate goes to the columns alone, and half to their dependence.
  const share = 1 / (2 * columns.length);
  const marginals = columns.flatMap((column) =>
    column.law ? labelled(judge(column, column.law, alpha * share, tests, progress)) : [],
  );
  const joint =
    tests.length > 0 ? judgeJointly(program, columns, alpha / 2, tests.includes(SERIAL), progress) : undefined;
  const parts = [...marginals.toSorted((a, b) => a.p - b.p), ...(joint ? [joint] : [])];
  return {
    p: Math.min(1, ...marginals.map(({ p }) => p / share), 2 * (joint?.p ?? 1)),
    findings: parts.flatMap(({ findings }) => findings),
    lead: parts.find(({ lead }) => lead)?.lead,
    tests: [...marginals, ...(joint ? [joint] : [])].flatMap((part) => part.tests),
    columns,
    marginals,
    joint,
  };
}
