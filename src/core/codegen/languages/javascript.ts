import type { Description, Rest, Table } from '../description';
import { anyOf, NOTES, type Language } from '../language';
import { commented, paragraphs, Printer } from '../printer';

const printer = new Printer({
  infinity: 'Infinity',
  operators: { '*': '*', '/': '/', and: '&&', or: '||', not: '!', '==': '===', '!=': '!==' },
  call: (op, args) => `Math.${op}(${args.join(', ')})`,
  choose: (test, yes, no) => `(${test} ? ${yes} : ${no})`,
  natives: [],
  local: (name) => name,
  routine: (name) => name,
});

function write(description: Description, name: string, header: string, typed: boolean): string {
  const [number, generator, numbers] = [': number', ': () => number', ': number[][]'].map((type) =>
    typed ? type : '',
  );
  const drawer = (called: string): string => `function ${called}(uniform${generator})${number}`;

  const table = (called: string, data: Table): string => `${commented('//', data.note)}
// [${data.columns.join(', ')}]
const ${called}${numbers} = [
${printer.rows(data, '  [', '],')}
];`;

  const rest = ({ boxes, place, accepts, logDensity }: Rest): string[] => [
    `// ${NOTES.rest}
${drawer('drawRest')} {
  for (;;) {
    const pick = fineUniform(uniform);
    let box = BOXES.length - 1;
    while (pick < BOXES[box][0]) box--;
    const [, ${boxes.columns.slice(1).join(', ')}] = BOXES[box];
    const [v, w] = [fineUniform(uniform), fineUniform(uniform)];
    const x = ${printer.value(place)};
    if (${printer.condition(accepts)}) return x;
  }
}`,
    `// ${NOTES.fine}
${drawer('fineUniform')} {
  let [scale, u] = [1, uniform()];
  for (; u < 1 / 1024 && scale > 1e-300; u = uniform()) scale /= 1024;
  return scale * u;
}`,
    ...printer
      .routines(logDensity)
      .reverse()
      .map((each) =>
        [
          `// ${each.note}`,
          `function ${each.name}(${each.parameters.map((parameter) => parameter + number).join(', ')})${number} {`,
          ...each.steps.map(([step, value]) => `  const ${step} = ${value};`),
          `  return ${each.result};\n}`,
        ].join('\n'),
      ),
    table('BOXES', boxes),
  ];

  const body =
    description.kind === 'ziggurat'
      ? `  for (;;) {
    const row = Math.floor(uniform() * ${description.rows});
    if (row >= ${description.layers}) return drawRest(uniform); // ${NOTES.shared}
    const layer = TABLE[row];
    const u = uniform();
    const x = layer[0] + u * layer[1];
    if (u < layer[2]) return x; // ${NOTES.fast}
    const y = layer[3] + uniform() * (layer[4] - layer[3]);
    if (y < Math.exp(logDensity(x))) return x; // ${NOTES.wedge}
  }`
      : `${description.rest ? `  if (fineUniform(uniform) < ${description.restShare}) return drawRest(uniform);\n` : ''}\
  const row = TABLE[Math.floor(uniform() * TABLE.length)];
  return uniform() < row[0] ? row[1] : row[2];`;

  return paragraphs([
    commented('//', `${header}\n\nUsage: const x = ${name}(Math.random); // or any generator of numbers in [0, 1)`),
    `export ${drawer(name)} {\n${body}\n}`,
    ...(description.rest ? rest(description.rest) : []),
    table('TABLE', description.table),
  ]);
}

const shared = {
  comment: '//',
  reserved: anyOf(`arguments await break case catch class const continue debugger default delete do else enum eval
    export extends false finally for function if implements import in instanceof interface let new null package private
    protected public return static super switch this throw true try typeof undefined var void while with yield`),
};

export const JAVASCRIPT: Language = {
  ...shared,
  name: 'javascript',
  label: 'JavaScript',
  extension: 'mjs',
  write: (...args) => write(...args, false),
};

export const TYPESCRIPT: Language = {
  ...shared,
  name: 'typescript',
  label: 'TypeScript',
  extension: 'ts',
  write: (...args) => write(...args, true),
};
