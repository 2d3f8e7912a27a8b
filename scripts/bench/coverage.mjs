// How often the 95% interval of an estimate holds the true value. With an argument, only the questions that match that pattern.
import { aligned } from '../../src/cli/text';
import { Estimator } from '../../src/core/reports/estimate/estimator';
import { Program } from '../../src/core/sampling/program';
import QUESTIONS from '../../test/fixtures/questions.json';

const [only = '', fewer = 1] = process.argv.slice(2);
const LEAST_COVERAGE = 0.93;
/** The search for a proposal is given as many draws as its aim is stated for. */
const SIZES = {
  found: { draws: 65_536, runs: Math.ceil(40 / fewer) },
  others: { draws: 16_384, runs: Math.ceil(300 / fewer) },
};
const firstSeed = Math.floor(Math.random() * 1e9);

function measure(text, truth, { draws, runs }) {
  const program = Program.of({ text });
  const counts = { runs, bars: 0, held: 0, squares: 0 };
  for (let run = 0; run < runs; run++) {
    // With no true law to hold it against, an interval stands on the draws alone.
    const { value, interval } = new Estimator(
      program,
      { line: 0 },
      { draws, seed: firstSeed + run, truthWork: 0 },
    ).answer(draws);
    counts.squares += (value / truth - 1) ** 2;
    counts.bars += Number(Boolean(interval));
    counts.held += Number(Boolean(interval) && interval[0] <= truth && truth <= interval[1]);
  }
  return counts;
}

const percent = (share) => (100 * share).toFixed(1);
const totals = new Map();
console.log(`seeds from ${firstSeed}\nheld, %  no bar, %  relative error  question`);
for (const { model, question, value, methods } of QUESTIONS)
  for (const method of methods) {
    const text = `${model}; estimate ${question} using ${method}`;
    if (!new RegExp(only).test(text)) continue;
    const name = method === 'importance' ? 'importance, found' : method.split(' ')[0];
    const { runs, bars, held, squares } = measure(text, value, method === 'importance' ? SIZES.found : SIZES.others);
    const error = Math.sqrt(squares / runs).toExponential(1);
    console.log(
      `${percent(held / bars).padStart(7)}  ${percent(1 - bars / runs).padStart(9)}  ${error.padStart(14)}  ${text}`,
    );
    const total = totals.get(name) ?? { questions: 0, runs: 0, bars: 0, held: 0 };
    totals.set(name, {
      questions: total.questions + 1,
      runs: total.runs + runs,
      bars: total.bars + bars,
      held: total.held + held,
    });
  }

const rows = [...totals].map(([name, { questions, runs, bars, held }]) =>
  [name, questions, runs, runs - bars, percent(held / bars), percent(held / runs)].map(String),
);
console.log(
  `\n${aligned([['method', 'questions', 'runs', 'with no interval', '% of intervals that hold', '% of runs'], ...rows], 1)}`,
);
if ([...totals.values()].some(({ runs, held }) => held < LEAST_COVERAGE * runs)) process.exitCode = 1;
