// The names that the columns of a file may have.
import { unlessRefused } from '../../base/diagnostics';
import type { Variables } from '../../datafiles/samples/draws';
import { isLong } from '../../model/lengths';
import type { Program } from '../../sampling/program';

export function variablesOf(program: Program): Variables {
  const { subject, model } = program;
  const columnsOf = (name: string): string[] => {
    const length = unlessRefused(() => program.lengthOf(name));
    if (program.bindings.has(name) || typeof length === 'object') return [];
    return isLong(length) ? Array.from({ length: length ?? 1 }, (_, i) => `${name}[${i}]`) : [name];
  };
  const statement = model.statements.find(
    (each) => 'targets' in each && each.targets.some(({ name }) => name === subject),
  );
  const names = statement && 'targets' in statement ? statement.targets.map(({ name }) => name) : [];
  // The columns of a plain vector may as well be so many draws of one law.
  const isJoint = names.length > 1 || statement?.kind === 'multivariate';
  return { subject, all: program.variables.flatMap(columnsOf), together: isJoint ? names.flatMap(columnsOf) : [] };
}
