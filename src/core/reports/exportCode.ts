// A model's sampler as one source file.
import { Refusal } from '../base/diagnostics';
import { VERSION } from '../base/version';
import { headerOf } from '../codegen/header';
import type { Language } from '../codegen/language';
import { EXPORTED_LAYERS, LANGUAGES } from '../codegen/languages';
import { SourceFile } from '../codegen/sourceFile';
import { nameProblem } from '../codegen/names';
import { ROUTINES } from '../codegen/routines';
import type { Exported } from '../codegen/statements';
import { exportedModel } from '../codegen/wholeModel';
import { Program, type ModelRequest } from '../sampling/program';

/** A model of more than so many laws gets smaller tables. */
const [MANY_LAWS, FEWER_LAYERS] = [20, 64];

interface ExportRequest extends ModelRequest {
  language: string;
  name?: string;
  layers?: number;
  /** Adds an entry point that returns every variable. */
  all?: boolean;
}

function refuseNameInUse(exported: Exported, language: Language, name: string): void {
  if (!language.used.test(name) && !language.called?.test(name) && !ROUTINES.has(name)) return;
  const withoutName = language.write(
    { ...exported, tables: exported.tables.map((table) => ({ ...table, length: 1 })) },
    'NAME_'.repeat(20),
    '',
  );
  const code = withoutName.replace(new RegExp(`${language.comment}.*|""".*"""`, 'g'), '');
  if (new RegExp(`(?<![\\w.])${name}\\b`).test(code))
    throw new Refusal(
      `the function cannot be called "${name}", since the ${language.label} code uses that name itself`,
    );
}

export function exportCode(
  request: ExportRequest,
  program = Program.of(request),
): { source: string; warnings: string[] } {
  const language = LANGUAGES.find((known) => known.name === request.language);
  if (!language) throw new Refusal(`there is no export to "${request.language}"`);
  const { name = language.defaultName, layers, all = false } = request;
  const [chain] = program.chainsBehind(all ? program.subjects : [program.subject]);
  if (chain)
    throw new Refusal(
      'exported code makes independent draws, and the states of a Markov chain are not independent: leave out this "using" to export an exact sampler of the same law',
      chain.method?.span,
    );
  const problem = nameProblem(name, language);
  if (problem) throw new Refusal(problem);
  const file = new SourceFile(
    language,
    name,
    layers ?? (program.drawCount > MANY_LAWS ? FEWER_LAYERS : EXPORTED_LAYERS),
  );
  const exported = exportedModel(program, file, all, layers);
  refuseNameInUse(exported, language, name);
  return { source: language.write(exported, name, headerOf(program, file, VERSION)), warnings: [...file.warnings] };
}
