// The methods side by side on one law.
import type { Progress } from '../base/callbacks';
import { unlessRefused } from '../base/diagnostics';
import { keyOf } from '../kernel/blocks';
import { BLOCK } from '../kernel/layout';
import { drawBlocks, type Counts, type Sampler } from '../kernel/sampler';
import { isChain, METHOD_FORMS, type MethodName } from '../language/methods';
import type { Draw, MethodClause } from '../language/model';
import { ownLawOf } from '../model/definitions';
import { Program, type ModelRequest } from '../sampling/program';
import type { Histogram } from '../pictures/histogram';
import { FASTEST_LAYERS } from '../samplers/ziggurat/table';
import { buildMethod, methodsFor } from '../sampling/methods';
import { Plan } from '../sampling/plan';
import type { MethodChoice, Built } from '../sampling/setup';
import { settingsInWords } from './chain/words';
import { claimedLaw, claimsOf } from './claims';
import { affordable, runBuilt, type RunReport } from './run';

interface BenchRequest extends ModelRequest {
  seed: number;
  layers?: number[];
}

export interface BenchRow {
  label: string;
  method?: MethodName;
  layers?: number;
  /** From the text to a sampler that is ready: the analysis and the table. */
  setupMs: number;
  nsPerDraw: number;
  /** Half the interquartile range of the rounds, as a share of their median. */
  spread: number;
  /** Over the first row. */
  speedUp: number;
  /** Only where the model has a chain. It is left out for chains that miss a part of the law, or are too slow to tell. */
  effectivePerSecond?: number;
  /** Of a chain: the states that are worth one independent draw. */
  statesPerDraw?: number;
  outcomes: Counts;
  verdict: RunReport['verdict'];
  histogram: Histogram;
}

export interface BenchReport {
  variable: string;
  /** Behind each row's outcomes, verdict and histogram. */
  draws: number;
  /** Whether chains are compared, by their effective draws. */
  hasChains: boolean;
  rows: BenchRow[];
}

const DRAWS = 100_000;
/** An effective number under this is in doubt by more than a third. */
const FEWEST_COMPARED = 100;
const ROUNDS = 9;
const ROUND_MS = 12;

/** A function that times one round of about ROUND_MS, in ns per draw. */
export function timerOf(sampler: Sampler, seed: number, count = BLOCK): () => number {
  let block = 0;
  let batch = 1;
  return () => {
    const [start, first] = [performance.now(), block];
    let elapsed;
    do for (let i = 0; i < batch; i++) drawBlocks(sampler, keyOf(seed, block++), count);
    while ((elapsed = performance.now() - start) < ROUND_MS);
    batch = Math.ceil((block - first) / 16);
    return (1e6 * elapsed) / ((block - first) * count);
  };
}

export function medianAndSpread(times: number[]): [number, number] {
  const sorted = times.toSorted((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((p) => sorted[Math.round(p * (sorted.length - 1))]);
  return [median, (high - low) / (2 * median)];
}

interface Candidate {
  label: string;
  /** Makes its sampler from the bare text, so that the set-up can be timed. */
  build(): Built;
}

/** Of a transform: the direct way, and then the methods that draw from its own true law, if that is within reach. */
function ownLawCandidates(request: BenchRequest, { model, subject }: Program): Candidate[] {
  const statement = model.statements.find((each) => each.kind === 'transform' && each.targets[0].name === subject);
  if (!statement) return [];
  const planWith = (method?: MethodClause): Plan =>
    new Plan(
      new Program(
        { ...model, statements: model.statements.map((each) => (each === statement ? { ...each, method } : each)) },
        request,
      ),
    );
  const clause: MethodClause = { name: 'inversion', nameEnd: statement.span.end, span: statement.span };
  const methods = unlessRefused(() => (planWith(clause).isDirect ? planWith(clause).methods() : [])) ?? [];
  const tabled = methods.filter(({ name }) => name !== 'bisection').toReversed();
  return [
    { label: 'From its parts', build: () => planWith().build({}) },
    ...tabled.map(({ name, label }) => ({
      label: `${label} of its own law`,
      build: () => planWith(clause).build({ method: name }),
    })),
  ];
}

function candidatesOf(request: BenchRequest, plan: Plan): Candidate[] {
  const { layers: layerCounts = [4, 32, 256, FASTEST_LAYERS] } = request;
  const { program, focus, isDirect } = plan;
  const by = (label: string, choice: MethodChoice): Candidate => ({
    label,
    build: () => new Plan(Program.of(request)).build(choice),
  });
  if (isChain(focus?.method?.name))
    // An exact method may be out of reach where a chain is not.
    return plan.allMethods().flatMap(({ name: method, label }) => {
      const candidate = by(label, method === 'ziggurat' ? { method, layers: FASTEST_LAYERS } : { method });
      const works = (): boolean => drawBlocks(plan.build({ method }).sampler, keyOf(request.seed), 1).length > 0;
      return method !== 'bisection' && (method === focus.method?.name || unlessRefused(works)) ? [candidate] : [];
    });
  const own = ownLawCandidates(request, program);
  if (focus && ownLawOf(focus) && isDirect) return own;
  if (isDirect || (focus && focus.targets.length > 1)) {
    // The methods are listed best first, so the last is the baseline.
    return plan
      .methods()
      .toReversed()
      .flatMap(({ name: method, label }) =>
        method === 'ziggurat' ? layerCounts.map((layers) => by(label, { method, layers })) : [by(label, { method })],
      );
  }
  // A claimed law can be drawn directly, beside the model that arrives at it.
  const claims = claimsOf(program).filter(({ kind, target }) => kind === 'expect' && target.name === program.subject);
  const direct = claims.map((claim): Candidate => {
    const draw: Draw = { ...claim, kind: 'draw', targets: [claim.target] };
    const label = `${METHOD_FORMS[methodsFor(claimedLaw(claim, program).law)[0]].label} of the claimed law`;
    return { label, build: () => buildMethod(claimedLaw(claim, program).law, draw, program.bindings, {}) };
  });
  return [
    own.length > 1 && direct.length === 0 ? own[0] : by('The model as written', {}),
    ...(direct.length === 0 ? own.slice(1) : direct),
  ];
}

export function bench(request: BenchRequest, progress?: Progress): BenchReport {
  const { seed } = request;
  const first = new Plan(Program.of(request));
  const candidates = candidatesOf(request, first);
  const entries = candidates.map(({ label, build }, i) => {
    const start = performance.now();
    const built = build();
    drawBlocks(built.sampler, keyOf(seed), 1);
    const setupMs = performance.now() - start;
    built.sampler.takeCounts?.();
    const { method, layers, outcomes, verdict, histogram, chain, draws } = runBuilt(
      first,
      built,
      { draws: affordable(DRAWS, built), seed, bins: 32 },
      (share) => progress?.((i + share) / candidates.length / 2),
    );
    const effective = verdict === 'fail' ? 0 : (chain?.effectiveDraws ?? 0);
    const isZiggurat = built.setup.method === 'ziggurat' && label === METHOD_FORMS.ziggurat.label;
    return {
      // The count is the one that was built, which may be more than was asked for.
      row: {
        label: chain ? settingsInWords(chain) : isZiggurat ? `${label}, ${layers} layers` : label,
        statesPerDraw: effective >= FEWEST_COMPARED ? draws / effective : undefined,
        method,
        layers,
        setupMs,
        outcomes,
        verdict,
        histogram,
      },
      isChain: chain !== undefined,
      time: timerOf(built.sampler, seed, Math.ceil((affordable(1e6, built) * BLOCK) / 1e6)),
      times: [] as number[],
    };
  });
  // The methods take turns, so that a busy moment falls on all alike. The first round only warms up.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { time, times } of entries) {
      progress?.(0.5 + round / (ROUNDS + 1) / 2);
      times.push(time());
    }
  }
  const timings = entries.map(({ times }) => medianAndSpread(times.slice(1)));
  const hasChains = entries.some((entry) => entry.isChain);
  const rows = entries.map(({ row, isChain: isOfChain }, i) => {
    const [nsPerDraw, spread] = timings[i];
    const states = isOfChain ? row.statesPerDraw : 1;
    const effectivePerSecond = hasChains && states ? 1e9 / nsPerDraw / states : undefined;
    return { ...row, nsPerDraw, spread, speedUp: timings[0][0] / nsPerDraw, effectivePerSecond };
  });
  return { variable: first.program.subject, draws: DRAWS, hasChains, rows };
}
