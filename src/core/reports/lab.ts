// All that the panel's first view shows, for one text and one state of the controls.
import type { Progress } from '../base/callbacks';
import { unlessRefused, type Diagnostic, type Edit } from '../base/diagnostics';
import type { MathNode } from '../formula/typeset';
import type { MethodName } from '../language/methods';
import type { ParamValue } from '../language/resolve';
import { momentsOf } from '../laws/common/law';
import { wholeParams } from '../model/wholeParams';
import type { Axis } from '../pictures/axis';
import { methodPicture, type MethodPicture } from '../pictures/methodPicture';
import { outlineOf, type Outline } from '../pictures/outline';
import { rejectionPicture, type RejectionPicture } from '../pictures/rejection';
import { transformPicture } from '../pictures/transform';
import { FASTEST_LAYERS } from '../samplers/ziggurat/table';
import type { Plan } from '../sampling/plan';
import type { Scheduler } from './batches';
import { claimedLaw, claimsOf } from './claims';
import { applyControls, type Applied, type LabRequest } from './controls';
import { featuresInWords, featuresOf, logMassOf, warningsWithTruth } from './describe';
import { momentInWords, typesetConstant, typesetStatements } from './headline';
import { affordable, run, type RunOptions, type RunReport } from './run';
import { READABLE_LAYERS } from './table';
import { tunableParams } from './tune';
import { editsFor } from './writeBack';

export interface Overlay extends Outline {
  kind: 'expect' | 'compare' | 'component' | 'pinned';
}

export interface LabReport {
  formulas: MathNode[];
  /** The start of the subject's statement, as typed. */
  source: string;
  facts: string[];
  params: ParamValue[];
  wholeParams: string[];
  variables: string[];
  methods: { name: MethodName; label: string }[];
  /** The variables that those draw, if the subject is only made from them. */
  methodsDraw?: string;
  clause: string;
  /** What would put the controls' sliders, method and layers into the text. */
  edits: Edit[];
  run: RunReport;
  overlays: Overlay[];
  picture?: MethodPicture;
  tailPicture?: RejectionPicture;
  tunable: string[];
  warnings: Diagnostic[];
}

/** From here on, a layer count that was not chosen is the fastest, and not one that is good to look at. */
const LONG_RUN = 1e8;

function overlaysOf(plan: Plan, axis: Axis): Overlay[] {
  const { program } = plan;
  const { law } = plan.truth();
  const claims = claimsOf(program)
    .filter(({ target }) => target.name === program.subject)
    .flatMap((claim) => {
      const claimed =
        claim.kind === 'compare' ? claimedLaw(claim, program) : unlessRefused(() => claimedLaw(claim, program));
      return claimed ? [{ kind: claim.kind, ...outlineOf(claimed.law, axis, claimed.integral) }] : [];
    });
  // Those of a continuous mixture have no weights, and are drawn at a third of their height.
  const components = law?.lattice ? [] : (law?.components?.().filter((each) => !each.law.components) ?? []);
  return [
    ...components.map((each): Overlay => ({
      kind: 'component',
      ...outlineOf(each.law, axis, each.weight ?? 1 / 3),
      stems: [],
    })),
    ...claims,
  ];
}

function factsOf(plan: Plan): string[] {
  const { law } = plan.truth();
  // A mixture's moments take long, and are left to the Estimates tab.
  if (!law || law.cost === 'integral') return [];
  const { mean, variance } = momentsOf(law);
  return [
    ...featuresInWords(featuresOf(law) ?? {}, plan.program.subject),
    ...momentInWords('mean', mean),
    ...momentInWords('variance', variance),
  ];
}

export const lab = (request: LabRequest, progress?: Progress, scheduler?: Scheduler): LabReport =>
  labOf(applyControls(request), request.controls, progress, scheduler);

export function labOf(
  { plan, request, choice, clause }: Applied,
  controls: RunOptions,
  progress?: Progress,
  scheduler?: Scheduler,
): LabReport {
  const { program } = plan;
  const built = plan.build(choice, controls.draws < LONG_RUN ? READABLE_LAYERS : FASTEST_LAYERS);
  const report = run(
    { ...controls, ...request, draws: affordable(controls.draws, built) },
    progress,
    plan,
    built,
    scheduler,
  );
  const { setup } = built;
  const { frame } = report.histogram;
  const { law } = plan.truth();
  const drawn = plan.focus?.targets.map(({ name }) => name) ?? [];
  const { span } = program.definitionOf(program.subject);
  const logMass = plan.isDirect ? logMassOf(plan) : 0;
  const hasConstant = plan.isDirect && (plan.focus?.distribution.kind === 'formula' || Math.abs(logMass) > 1e-6);
  return {
    formulas: [
      ...typesetStatements(program.typedFor([program.subject])),
      ...(hasConstant ? [typesetConstant(logMass)] : []),
    ],
    source: request.text.slice(span.start, Math.min(span.end, span.start + 200)),
    facts: factsOf(plan),
    params: program.params,
    wholeParams: wholeParams(program),
    variables: program.subjects,
    methods: plan.methods(),
    methodsDraw: drawn.includes(program.subject) ? undefined : drawn.join(', '),
    clause,
    edits: editsFor(plan, choice),
    run: report,
    overlays: overlaysOf(plan, frame.x),
    picture:
      methodPicture(setup, frame, controls.seed) ?? (law && transformPicture(plan, frame.x, outlineOf(law, frame.x))),
    tailPicture: setup.method === 'ziggurat' ? setup.tail && rejectionPicture(setup.tail, controls.seed) : undefined,
    tunable: tunableParams(plan),
    warnings: warningsWithTruth(plan, setup),
  };
}
