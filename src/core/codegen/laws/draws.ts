// The code for one statement with "~".
import { listInWords } from '../../base/format';
import type { Formula } from '../../functions';
import { labelOf } from '../../functions/identity';
import { constant, namesIn, substitute, variable } from '../../functions/tree';
import { formulasOf, type Draw, type WeightsDistribution } from '../../language/model';
import { constantValue, drawsIn, parameterFormulas, type Bindings } from '../../language/resolve';
import type { Law } from '../../laws/common/law';
import type { FixedLaw } from '../../laws/fixedLaw';
import { typedLaw } from '../../model/fixedLaw';
import type { Program } from '../../sampling/program';
import { standardFormOf } from '../../model/standard';
import { askedLayers } from '../../sampling/methods';
import { weightsFormulas } from '../../sampling/tables';
import { toCode, Unexportable, UNIFORM, type Code } from '../code';
import type { Block, SourceFile } from '../sourceFile';
import { withQuantiles } from './inversion';
import { familyDraw } from './recipes';
import { tabledDraw } from './tabled';

export interface Context {
  program: Program;
  file: SourceFile;
  /** Each param's value, and each variable's name in the code. */
  values: Bindings;
  /** Takes the place of the model's own count. */
  layers?: number;
}

/** Past this size of a parameter, the libraries' own methods lose digits or refuse. */
const LARGEST_PARAMETER = 1e9;

/** From a table of its own, unless it is one of many draws and can share one or use the generator's methods. */
function fixedDraw({ program, file, values, layers }: Context, draw: Draw, isAlone: boolean): Code {
  const [{ distribution }, [{ name }], { bindings }] = [draw, draw.targets, program];
  if (distribution.kind === 'family' && distribution.supports.length === 0 && !draw.method && !isAlone) {
    const isNative =
      file.language.generator.includes('gamma') &&
      distribution.family.draw &&
      parameterFormulas(distribution).every(
        (formula) => Math.abs(constantValue(formula, bindings, 'a parameter')) < LARGEST_PARAMETER,
      );
    if (isNative || standardFormOf(distribution, name, bindings))
      return familyDraw(file, name, distribution, bindings, values);
  }
  const law = program.rootLaw(draw) as FixedLaw;
  if (distribution.kind === 'own') file.notes.add(tabulatedNote(name, law));
  const pmf =
    law.kind === 'discrete' &&
    distribution.kind !== 'own' &&
    distribution.kind !== 'weights' &&
    distribution.kind !== 'numbers'
      ? typedLaw(distribution, name, bindings).expression
      : undefined;
  return tabledDraw(file, name, law, askedLayers(draw, bindings, layers), pmf);
}

export const tabulatedNote = (name: string, law: Law): string =>
  `The law of ${labelOf(name)} was worked out numerically, with an error of about ${Math.max(law.error ?? 0, 1e-14).toExponential(0)} in probability, and without its outermost 1e-14.`;

/** A procedure whose parameters are the variables that `formulas` use. */
function given(
  { program, file, values }: Context,
  name: string,
  note: string,
  formulas: Formula[],
  write: (block: Block, inner: Bindings) => Code,
): Code {
  const args = drawsIn(formulas, program.bindings).map((parent) => toCode(substitute(variable(parent), values)));
  const parameters = [...new Set(args.flatMap((arg) => [...namesIn(arg)]))];
  return file.define(['draw', name], note, parameters, (block) => write(block, values))(...parameters.map(variable));
}

/** The parameters have the user's names, so the uniform needs one that cannot be among them. */
const uniformIn = (block: Block, { names }: SourceFile): Formula => block.assign(names.variable('share'), UNIFORM);

const byWeights = (context: Context, name: string, law: WeightsDistribution): Code =>
  given(context, name, 'By its weights, or NaN if they are no weights.', formulasOf(law), (block, values) => {
    const share = context.file.names.variable('share');
    const { chosen, isValid } = weightsFormulas(law, values, variable(share));
    block.exit(toCode(isValid), constant(NaN), undefined, true);
    block.assign(share, UNIFORM);
    return toCode(chosen);
  });

/** Of a statement that draws one variable. `isAlone` says that the model needs no other. */
export function singleDraw(context: Context, draw: Draw, isAlone: boolean): Code {
  const { program, file, values } = context;
  const { name, parents, form } = program.variableOf(draw.targets[0].name);
  if (form.kind === 'root') return fixedDraw(context, draw, isAlone);
  if (form.kind === 'family') return familyDraw(file, name, form.distribution, program.bindings, values);
  if (form.kind === 'weights') return byWeights(context, name, form.distribution);
  const { distribution: law } = draw;
  if (law.kind !== 'quantile')
    throw new Unexportable(`its formula or its support changes with ${listInWords(parents.map(labelOf))}`);
  const others = substitute(law.formula, new Map([[name, constant(0)]]));
  return given(context, name, 'Its quantile function, at a uniform.', [others], (block) =>
    withQuantiles(file, substitute(law.formula, new Map(values).set(name, uniformIn(block, file)))),
  );
}
