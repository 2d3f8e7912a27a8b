// All that the panel's first view shows, for one text and one state of the controls.
import { ifDoneWithin } from '../base/budget';
import type { Progress } from '../base/callbacks';
import { unlessRefused, type Diagnostic, type Edit } from '../base/diagnostics';
import { questionsOf } from '../estimation/asked';
import type { MathNode } from '../formula/typeset';
import { isChain, type MethodName } from '../language/methods';
import type { Draw, Statement } from '../language/model';
import type { Law } from '../laws/common/law';
import { boundedMomentsOf, momentsOf } from '../laws/common/moments';
import { derivationInWords } from '../model/truth/derivation';
import { chainPicture, type ChainPicture } from '../pictures/chain';
import { methodPicture, type MethodPicture } from '../pictures/methodPicture';
import { outlineOf } from '../pictures/outline';
import { rejectionPicture, type RejectionPicture } from '../pictures/rejection';
import { transformPicture } from '../pictures/transform';
import { FASTEST_LAYERS } from '../samplers/ziggurat/table';
import { Plan } from '../sampling/plan';
import { chainIn, type MethodChoice, type Built } from '../sampling/setup';
import type { Scheduler } from './batches';
import { claimsOf } from './claims';
import { comparisonsInWords } from './comparison';
import { applyControls, type Applied, type LabRequest } from './controls';
import { readingInWords, readingsOf } from './data';
import { featuresInWords, featuresOf, logMassOf, warningsWithTruth } from './describe';
import { discardedOf, type Discarded } from './discarded';
import { momentsInWords } from './estimate';
import type { RunContext } from './estimate/estimator';
import { momentInWords, typesetConstant, typesetStatements } from './headline';
import { fitPictures, membersOf, type FitPicture } from './members';
import { overlaysOf, type Overlay } from './overlays';
import type { Overrides } from './overrides';
import { slidersOf, type Sliders } from './sliders';
import { affordable, run, warningsOfRun, type RunOptions, type RunReport } from './run';
import { sweepableParams } from './sweep';
import { READABLE_LAYERS } from './table';
import { editsFor } from './writeBack';

export interface LabReport extends Sliders {
  formulas: MathNode[];
  /** The factor that normalises a typed formula. */
  constant?: MathNode;
  /** The start of the subject's statement, as typed. */
  source: string;
  facts: string[];
  /** Null where none exists, and left out where it is not known. */
  mean?: number | null;
  variance?: number | null;
  /** A sentence for each law that `compare` names. */
  comparisons: string[];
  /** How the true law was found, unless it was typed. */
  derivation?: string;
  /** A sentence for each column of a file that was read, and for each member of a family that was found. */
  readings: string[];
  fits: FitPicture[];
  variables: string[];
  /** The text of each `estimate` line, without its method. */
  questions: string[];
  methods: { name: MethodName; label: string }[];
  /** The variables that those draw, if the subject is only made from them. */
  methodsDraw?: string;
  /** Those of the controls that still apply. */
  overrides: Overrides;
  /** The params with a slider that move the subject's law. */
  sweepable: string[];
  /** What would put the controls' sliders, method and layers into the text. */
  edits: Edit[];
  run: RunReport;
  overlays: Overlay[];
  picture?: MethodPicture;
  /** Of the chain in focus, if the draws are the states of one. */
  chainPicture?: ChainPicture;
  tailPicture?: RejectionPicture;
  discarded?: Discarded;
  warnings: Diagnostic[];
}

/** Where the true law is out of reach, a distance from another is measured on so many draws at most. */
const COMPARED_DRAWS = 1e5;

/** From here on, a layer count that was not chosen is the fastest, and not one that is good to look at. */
const LONG_RUN = 1e8;
/** For a ziggurat that only lies behind the subject. The fastest count would take longer to build than a short run does. */
const UNSEEN_LAYERS = 256;

/** The sampler whose draws the lab shows. */
export function buildShown(plan: Plan, choice: MethodChoice, draws: number): Built {
  if (draws >= LONG_RUN) return plan.build(choice, FASTEST_LAYERS);
  return plan.build(choice, plan.isDirect ? READABLE_LAYERS : UNSEEN_LAYERS);
}

/** A "using" clause is left out if another method has taken its place. */
function statementsInUse({ program, focus }: Plan, method: string | undefined): Statement[] {
  const isReplaced = ({ method: clause }: Draw): boolean => clause === focus?.method && clause?.name !== method;
  return program
    .typedFor([program.subject])
    .map((each) => (each.kind === 'draw' && isReplaced(each) ? { ...each, method: undefined } : each));
}

function factsOf(
  plan: Plan,
  draws: number,
  seed: number,
  context: RunContext,
): Pick<LabReport, 'facts' | 'mean' | 'variance' | 'derivation'> {
  const { law, obstacle, derivation } = plan.truth();
  if (!law) return { facts: obstacle ? momentsInWords(plan.program, draws, seed, context) : [] };
  const bounded = boundedMomentsOf(law);
  const { mean, variance } = momentsOf(law, bounded);
  const facts = [
    ...featuresInWords(featuresOf(law) ?? {}, plan.program.subject),
    ...momentInWords('mean', mean, bounded.mean?.error),
    ...momentInWords('variance', variance, bounded.variance?.error),
  ];
  return { facts, mean, variance, derivation: derivation && derivationInWords(derivation) };
}

/** The law of the second variable of a plane only sets an axis, so it gets about a third of a second. */
const WORK_OF_AXIS = 3e5;

function chainPictureOf(plan: Plan, { setup, chains = [] }: Built, { traces }: RunReport): ChainPicture | undefined {
  const { program } = plan;
  const lawOf = (name: string): Law | undefined => {
    if (name === program.subject || !plan.truth().law) return name === program.subject ? plan.truth().law : undefined;
    return unlessRefused(() => ifDoneWithin(WORK_OF_AXIS, () => new Plan(program.about(name)).truth().law));
  };
  return traces && chainPicture(chainIn(setup) ?? chains[0], traces, lawOf);
}

export const lab = (request: LabRequest, progress?: Progress, scheduler?: Scheduler): LabReport =>
  labOf(applyControls(request), request.controls, progress, scheduler);

/** The figures of so many states of chains take a tenth of a second. */
const PREVIEWED_STATES = 4e4;

/** The same, but it waits neither for a true law that takes long nor for long chains. It then makes no more draws than come at once. */
export function preview(request: LabRequest, progress?: Progress, scheduler?: Scheduler): LabReport {
  const applied = applyControls(request);
  const { program } = applied.plan;
  const claimed = claimsOf(program).flatMap(({ kind, target }) => (kind === 'expect' ? [target.name] : []));
  const plan = applied.plan.hurried([program.subject, ...claimed]);
  const isChained =
    isChain(applied.choice.method) || (!applied.choice.method && program.chainsBehind([program.subject]).length > 0);
  const most = isChained ? PREVIEWED_STATES : plan.truth().isPending ? 1e5 : Infinity;
  const draws = Math.min(request.controls.draws, most);
  const report = labOf({ ...applied, plan }, { ...request.controls, draws }, progress, scheduler);
  const isCutShort = isChained && draws < request.controls.draws;
  return isCutShort ? { ...report, run: { ...report.run, verdict: 'untested', isPending: true } } : report;
}

export function labOf(
  { plan, request, choice, overrides }: Applied,
  controls: RunOptions,
  progress?: Progress,
  scheduler?: Scheduler,
): LabReport {
  const { program } = plan;
  const built = buildShown(plan, choice, controls.draws);
  const report = run(
    { ...controls, ...request, draws: affordable(controls.draws, built) },
    progress,
    plan,
    built,
    scheduler,
  );
  const { setup } = built;
  // It replays the run that the chain made last, so it comes before any other.
  const moving = chainPictureOf(plan, built, report);
  const { frame } = report.histogram;
  const { law } = plan.truth();
  const drawn = plan.focus?.targets.map(({ name }) => name) ?? [];
  const { span } = program.definitionOf(program.subject);
  const logMass = plan.isDirect ? logMassOf(plan) : 0;
  const hasConstant = plan.isDirect && (plan.focus?.distribution.kind === 'formula' || Math.abs(logMass) > 1e-6);
  return {
    formulas: typesetStatements(statementsInUse(plan, report.method)),
    constant: hasConstant ? typesetConstant(logMass) : undefined,
    source: request.text.slice(span.start, Math.min(span.end, span.start + 200)),
    ...factsOf(plan, report.draws, controls.seed, { progress, scheduler }),
    comparisons: comparisonsInWords(plan, built.sampler, Math.min(report.draws, COMPARED_DRAWS), controls.seed),
    readings: [
      ...readingsOf(program.model).map(readingInWords),
      ...membersOf(program).map(({ variable, text }) => `The law of ${variable} is ${text}.`),
    ],
    fits: fitPictures(program),
    ...slidersOf(plan, choice),
    variables: program.subjects,
    questions: questionsOf(program).map(({ text }) => text),
    methods: plan.allMethods(),
    methodsDraw: drawn.includes(program.subject) ? undefined : drawn.join(', '),
    overrides,
    sweepable: sweepableParams(program).map(({ name }) => name),
    edits: editsFor(plan, choice),
    run: report,
    overlays: overlaysOf(plan, frame.x),
    picture:
      methodPicture(setup, frame, controls.seed, controls.axes) ??
      (law && transformPicture(plan, frame.x, outlineOf(law, frame.x))),
    chainPicture: moving,
    tailPicture: setup.method === 'ziggurat' ? setup.tail && rejectionPicture(setup.tail, controls.seed) : undefined,
    discarded: discardedOf(plan, controls.seed, controls.axes),
    warnings: [...warningsWithTruth(plan, setup), ...warningsOfRun(report, built)],
  };
}
