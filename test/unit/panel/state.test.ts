// The panel's state, with the real experiments behind it and no browser.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../../../src/core/base/diagnostics';
import { decode, encode } from '../../../src/core/base/json';
import { EXPERIMENTS } from '../../../src/core/reports';
import { controlsOfRefused } from '../../../src/core/reports/sliders';
import { restoreState } from '../../../src/protocol';
import { isOfSubject, variableOf } from '../../../webview/state/pin';
import { updateSide } from '../../../webview/state/side';
import { CONTROLS_READ, INITIAL, isAnswered, isCurrent, sliderValue } from '../../../webview/state/state';
import { currentTab, neededByTab, resultAtFault } from '../../../webview/state/tabs';
import { update } from '../../../webview/state/update';
import first from '../../fixtures/released/saved-state-1.json';
import second from '../../fixtures/released/saved-state-2.json';
import { generated } from '../../support/models';

const withA = (a) => `param a = ${a} in [0, 4]\nx ~ Exponential(rate = a)\nz = 2*x`;
const REJECTION = 'param b = 0.5 in [0.1, 0.99]\nx ~ Gamma(2.5, rate = 1) using rejection from Gamma(2, rate = b)';
const REAL = ['preview', 'lab', 'tune'];
const endings = new Map();

function endingOf({ experiment, text, controls, earlier }) {
  const request = { text, controls, earlier };
  try {
    return { status: 'done', report: REAL.includes(experiment) ? EXPERIMENTS[experiment](request) : {} };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { status: 'refused', diagnostic: { message: error.message }, controls: controlsOfRefused(request) };
  }
}

/** A panel and a host that answers when it is told to. Each report is marked with the job that made it. */
class Bench {
  state = INITIAL;
  jobs = [];
  sent = [];

  constructor(text, saved = { controls: { draws: 200 } }) {
    this.do({ type: 'restore', saved: restoreState(saved) }).edit(text);
  }

  do(event) {
    const before = encode(this.state.saved);
    const { state, messages } = update(this.state, event);
    expect(encode(this.state.saved)).toBe(before);
    this.state = state;
    this.sent.push(...messages);
    const sources = { version: state.source?.version };
    this.jobs.push(...messages.filter(({ type }) => type === 'run').map((job) => ({ ...job, ...sources })));
    return this;
  }

  edit(text) {
    return this.do({ type: 'document', uri: 'file:///m.sampler', text });
  }

  /** A job that was overtaken may still end well, and late. */
  answer(index = this.jobs.length - 1) {
    const [job] = this.jobs.splice(index, 1);
    const key = encode([job.experiment, job.text, job.controls, job.earlier]);
    if (!endings.has(key)) endings.set(key, endingOf(job));
    const { report, ...rest } = endings.get(key);
    return this.do({ type: 'ended', id: job.id, ending: { ...rest, report: report && { ...report, job } } });
  }

  settle() {
    for (let count = 0; this.state.job; count++) {
      expect(count, 'jobs in a row').toBeLessThan(8);
      this.answer(this.jobs.findIndex(({ id }) => id === this.state.job.id));
    }
    return this;
  }

  reload() {
    const { saved } = this.sent.findLast(({ type }) => type === 'store');
    return new Bench(this.state.document.text, decode(encode(saved)));
  }

  get report() {
    return this.state.results.lab.report;
  }
}

const slide = (value, name = 'a') => ({ type: 'slide', name, value });
const tab = (name) => ({ type: 'tab', name });
const source = (version, more) => ({ type: 'source', source: { label: 'mine', version, ...more } });

const TEXTS = [withA(2), withA(3), withA(0), 'param a = 2 in [0, 4]\nx ~ ', 'y ~ Uniform(0, 1)', REJECTION];
const anyStep = fc.oneof(
  { weight: 5, arbitrary: fc.record({ answer: fc.nat(2) }) },
  { weight: 3, arbitrary: fc.record({ text: fc.constantFrom(...TEXTS) }) },
  { weight: 3, arbitrary: fc.constantFrom(slide(4), slide(1), slide(0), slide(0.6, 'b')) },
  fc.constantFrom(...['overview', 'table', 'estimates', 'pair', 'sweep', 'benchmark', 'check'].map(tab)),
  fc
    .constantFrom(
      { seed: 2 },
      { layers: 8 },
      { method: 'inversion' },
      { variable: 'x' },
      { counts: true },
      { bins: 10 },
    )
    .map((patch) => ({ type: 'change', patch })),
  fc.constantFrom(
    ...['lab', 'bench'].map((name) => ({ type: 'start', name })),
    ...['cancel', 'togglePin', 'apply'].map((type) => ({ type })),
    { type: 'tune', name: 'b' },
    { reload: true },
  ),
  fc.record({ draws: fc.constantFrom({}, { changed: 'helper.py' }, { isRunning: true }, { problem: 'it threw' }) }),
);

function expectCurrentResultsToBeOfNow({ state }) {
  const { document, saved, results } = state;
  for (const name of Object.keys(results).filter((each) => isCurrent(state, each))) {
    const { job } = results[name].report;
    expect(job.text, name).toBe(document.text);
    for (const control of ['seed', 'bins'].filter((each) => CONTROLS_READ[name].includes(each)))
      expect(job.controls[control], `${control} of ${name}`).toBe(saved.controls[control]);
    if (name === 'check') expect([job.version, state.source.changed]).toEqual([state.source.version, undefined]);
    if (name !== 'lab' && name !== 'tune') expect(job.controls.sliders).toEqual(saved.controls.sliders);
  }
  if (!isCurrent(state, 'lab')) return;
  const { params, run } = results.lab.report;
  expect(params.map(({ value }) => value)).toEqual(params.map((param) => sliderValue(saved.controls, param)));
  expect(run.variable).toBe(saved.controls.variable ?? run.variable);
  expect(run.method).toBe(saved.controls.method ?? run.method);
}

test('whatever happens, a result at full strength is of the text, the controls and the draws as they are', () => {
  const property = fc.property(fc.array(anyStep, { minLength: 5, maxLength: 30 }), (steps) => {
    let bench = new Bench(TEXTS[0]);
    steps.forEach((step, i) => {
      if (step.reload) bench = bench.reload();
      else if (step.text) bench.edit(step.text);
      else if (step.draws) bench.do(source(i, step.draws));
      else if (!('answer' in step)) bench.do(step);
      else if (step.answer < bench.jobs.length) bench.answer(bench.jobs.length - 1 - step.answer);
      expectCurrentResultsToBeOfNow(bench);
      expect(bench.sent.findLast(({ type }) => type === 'store').saved).toEqual(bench.state.saved);
      const written = bench.sent.at(-1);
      if (step.type === 'apply' && written.type === 'write') expect(written.edits.length).toBeGreaterThan(0);
    });
    // Left alone, the panel ends with what its tab needs, or with the reason why not.
    const { state } = bench.settle();
    expectCurrentResultsToBeOfNow(bench);
    expect(isCurrent(state, 'lab') || resultAtFault(state) !== undefined).toBe(true);
    if (isCurrent(state, 'lab'))
      expect([isAnswered(state, neededByTab(state) ?? 'lab'), state.asked]).toEqual([true, []]);
  });
  fc.assert(property, generated(400));
});

test('a slider holds until its param is edited, and never returns, however late the answers come', () => {
  const step = fc.record({ written: fc.constantFrom(2, 2, 3, 'broken'), isAnswered: fc.boolean() });
  const property = fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
    const bench = new Bench(withA(2)).settle().do(slide(4));
    for (const [i, { written, isAnswered }] of steps.entries()) {
      bench.edit(written === 'broken' ? TEXTS[3] : `${withA(written)} # ${i}`);
      if (isAnswered) bench.settle();
    }
    const [{ value }] = bench.edit(withA(2)).settle().report.params;
    expect(value).toBe(steps.some(({ written }) => written === 3) ? 2 : 4);
  });
  fc.assert(property, generated(100));
});

test('a benchmark outlasts a change of tab or of layers, while it runs and after', () => {
  const bench = new Bench(withA(2)).settle().do(tab('benchmark')).do({ type: 'start', name: 'bench' });
  const { id } = bench.state.job;
  expect(bench.do(tab('estimates')).state.job.id).toBe(id);
  bench.do({ type: 'change', patch: { layers: 8 } }).settle();
  expect(isCurrent(bench.state, 'bench')).toBe(true);
  bench.do({ type: 'change', patch: { layers: 16 } }).settle();
  expect(isCurrent(bench.state, 'bench')).toBe(true);
  expect(isCurrent(bench.do(slide(4)).settle().state, 'bench')).toBe(false);
});

test('a model that starts refused has the slider that repairs it', () => {
  const bench = new Bench(withA(0)).settle();
  expect([resultAtFault(bench.state), bench.state.sliders.params[0].range]).toEqual(['lab', [0, 4]]);
  expect(bench.do(slide(1)).settle().report.run.verdict).toBe('pass');
});

test('after a switch from rejection to the ziggurat, nothing speaks of the proposal', () => {
  const bench = new Bench(REJECTION).settle().do({ type: 'tune', name: 'b' }).settle();
  const told = () => [bench.report.formulas.length, bench.state.sliders.tunable, isCurrent(bench.state, 'tune')];
  expect([bench.report.params[0].value, ...told()]).toEqual([0.8, 2, ['b'], true]);
  bench.do({ type: 'change', patch: { method: 'ziggurat' } }).settle();
  expect(told()).toEqual([1, [], false]);
});

test('a pin is drawn on the axis of its own variable alone', () => {
  const bench = new Bench(withA(2)).settle().do({ type: 'togglePin' });
  const { pinned } = bench.state.saved;
  expect([variableOf(pinned), isOfSubject(pinned, bench.report)]).toEqual(['z', true]);
  expect(isOfSubject(pinned, bench.do({ type: 'change', patch: { variable: 'x' } }).settle().report)).toBe(false);
});

test('a reload stays on the Check tab, where the verdict on the draws of the lab is not shown', () => {
  const bench = new Bench(withA(2)).do({ ...source(1), isNew: true }).settle();
  expect(isCurrent(bench.state, 'check')).toBe(true);
  expect(currentTab(bench.reload().settle().state).name).toBe('check');
});

test("the side bar never keeps one model's result under the name of another, or current after a cancel", () => {
  const ending = fc.constantFrom(undefined, 'done', 'cancelled', 'failed');
  const property = fc.property(
    fc.array(fc.tuple(fc.constantFrom('a', 'b'), ending)),
    (outcomes) =>
      void outcomes.reduce(
        (before, [uri, status], i) => {
          const state = updateSide(before, { uri, text: `${i}`, ending: status && { status, report: { uri, i } } });
          expect(state.report?.uri ?? uri).toBe(uri);
          expect(state.isCurrent).toBe(state.report?.i === i);
          return state;
        },
        { isCurrent: false },
      ),
  );
  fc.assert(property, generated(100));
});

test.each([
  ['c40a3fc', first, undefined],
  ['50d9035', second, 'x'],
])('a state that release %s stored opens whole', (_, saved, variable) => {
  const text = 'param a = 2 in [1, 4]; x ~ Exponential(rate = a); y = x^2';
  const { state, report } = new Bench(text, saved).settle();
  expect(state.saved).toMatchObject({ ...saved, uri: 'file:///m.sampler' });
  expect([currentTab(state).name, variableOf(state.saved.pinned)]).toEqual([saved.tab, variable]);
  expect([report.params[0].value, report.run.layers, report.run.variable]).toEqual([3, 8, 'x']);
});

/** One other value of every control. */
const CHANGES = {
  method: 'inversion', layers: 8, draws: 300, seed: 2, axes: 'log', bins: 10, smoothing: 0.5, formula: 'x^2',
  against: 'u', swept: 'b', tuned: 'a', raced: 1, reading: { column: 'b' }, counts: true, logHeights: true, checkOnSave: true,
}; // prettier-ignore

test.each(Object.keys(CONTROLS_READ).filter((name) => name !== 'bench'))(
  'the result of %s depends on no control that is not listed for it',
  (name) => {
    const text = `param a = 2.5 in [2.1, 4]\nu ~ Uniform(0, 1)\nv ~ Normal(0, 1)\n${REJECTION.replace('2.5', 'a')}`;
    const draws = Buffer.from(Array.from({ length: 50 }, (_, i) => (i + 1) / 10).join('\n'));
    const resultWith = (patch) => {
      const controls = { draws: 200, seed: 1, sliders: [], tuned: 'b', ...patch };
      return encode(EXPERIMENTS[name]({ text, controls, file: { chunks: () => [draws] } }, () => {})).replace(
        /"(nsPerDraw|seconds|\w+Ms)":[^,}]*/g,
        '',
      );
    };
    const unread = Object.entries(CHANGES).filter(([control]) => !CONTROLS_READ[name].includes(control));
    expect(resultWith(Object.fromEntries(unread))).toBe(resultWith({}));
  },
);
