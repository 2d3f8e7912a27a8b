// The edits that make the text say what the panel's controls do.
import { insertion, type Edit } from '../base/diagnostics';
import { isChain } from '../language/methods';
import type { Draw } from '../language/model';
import type { MethodChoice } from '../sampling/setup';
import type { Program } from '../sampling/program';
import type { Plan } from '../sampling/plan';

function paramEdits({ model, params }: Program): Edit[] {
  return model.statements.flatMap((statement) => {
    if (statement.kind !== 'param') return [];
    const param = params.find(({ name }) => name === statement.target.name);
    const { span } = statement.value;
    return param && span && param.value !== param.written ? [{ span, text: String(param.value) }] : [];
  });
}

function methodEdit(
  { method: clause, span, marginals }: Draw,
  { method = 'ziggurat', layers }: MethodChoice,
): Edit | undefined {
  const count = method === 'ziggurat' && layers !== undefined ? ` layers ${layers}` : '';
  if (!clause) return insertion(span.end, ` using ${method}${count}`);
  // A multivariate family is drawn exactly where it names no chain.
  if (marginals && !isChain(method)) return { span: clause.span, text: '' };
  if (clause.name !== method) return { span: clause.span, text: `using ${method}${count}` };
  // The rest of the clause, such as its proposal, stays as it is.
  if (!count) return undefined;
  return clause.layers?.span ? { span: clause.layers.span, text: String(layers) } : insertion(clause.nameEnd, count);
}

export function editsFor({ program, focus }: Plan, choice: MethodChoice): Edit[] {
  const edit = focus && (choice.method ?? choice.layers) ? methodEdit(focus, choice) : undefined;
  return [...paramEdits(program), ...(edit ? [edit] : [])].filter(
    ({ span, text }) => program.model.text.slice(span.start, span.end) !== text,
  );
}
