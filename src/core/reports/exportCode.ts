// The subject's sampler as one source file.
import { Refusal, withSpan } from '../base/diagnostics';
import { listInWords } from '../base/format';
import { VERSION } from '../base/version';
import { describeAlias, describeZiggurat, type Description } from '../codegen/description';
import { headerOf } from '../codegen/header';
import { LANGUAGES } from '../codegen/languages';
import { DEFAULT_NAME, nameProblem } from '../codegen/names';
import type { Draw } from '../language/model';
import { Integrand } from '../laws/density/integrand';
import { typedLaw } from '../model/fixedLaw';
import { Program, type ModelRequest } from '../model/program';
import { buildTable, tooFewLayers } from '../samplers/ziggurat/table';
import { askedLayers } from '../sampling/methods';

/** Fast, and still a file that one can page through. */
const EXPORTED_LAYERS = 512;

interface ExportRequest extends ModelRequest {
  language: string;
  name?: string;
  layers?: number;
}

function fixedDraw(program: Program): Draw {
  const definition = program.definitionOf(program.subject);
  const parents = program.parentsOf(definition);
  const [condition] = program.definitions.conditions;
  if (condition)
    throw new Refusal(
      'a model with "given" cannot be exported: to cut one law down, give it a support with "on"',
      program.definitionOf(condition).span,
    );
  if (definition.kind === 'draw' && definition.targets.length === 1 && parents.length === 0) return definition;
  const reason =
    parents.length > 0
      ? `depends on the draw of ${listInWords(parents.length > 5 ? [...parents.slice(0, 3), 'others'] : parents)}`
      : definition.kind === 'draw'
        ? 'is part of a joint law'
        : 'is a constant';
  throw new Refusal(
    `${program.subject} cannot be exported, since it ${reason}: export needs a density, pmf, weights or family with fixed parameters`,
    definition.span,
  );
}

export function exportCode(
  request: ExportRequest,
  program = Program.of(request),
): { source: string; warnings: string[] } {
  const { name = DEFAULT_NAME } = request;
  const language = LANGUAGES.find((known) => known.name === request.language);
  if (!language) throw new Refusal(`there is no export to "${request.language}"`);
  const problem = nameProblem(name, language);
  if (problem) throw new Refusal(problem);

  const draw = fixedDraw(program);
  const { law, expression } = typedLaw(draw.distribution, program.subject, program.bindings);
  const asked = askedLayers(draw, program.bindings, request.layers);
  const warnings = [...law.warnings];
  const description = withSpan<Description>(draw.distribution.span, () => {
    if (law.kind === 'discrete')
      return describeAlias(law, expression && new Integrand(expression, program.subject, ...law.support));
    const table = buildTable(law, asked ?? EXPORTED_LAYERS);
    warnings.push(...tooFewLayers(table, asked));
    return describeZiggurat(table);
  });

  const withoutName = language.write(
    { ...description, table: { ...description.table, length: 1 } },
    'NAME_'.repeat(20),
    '',
  );
  const code = withoutName.replace(new RegExp(`${language.comment}.*|""".*"""`, 'g'), '');
  if (new RegExp(`(?<![\\w.])${name}\\b`).test(code))
    throw new Refusal(
      `the function cannot be called "${name}", since the ${language.label} code uses that name itself`,
    );
  const source = language.write(description, name, headerOf(program, description, law.warnings, VERSION));
  return { source, warnings };
}
