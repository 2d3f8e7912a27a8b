import type { Description, Rest, Table } from '../description';
import { anyOf, NOTES, type Language } from '../language';
import { commented, paragraphs, Printer } from '../printer';

const RENAMED: Record<string, string> = { trunc: 'fix', pow: 'power' };

const printer = new Printer({
  infinity: 'Inf',
  operators: { '*': '.*', '/': './', pow: '.^', and: '&', or: '|', not: '~', '==': '==', '!=': '~=' },
  call: (op, args) => `${RENAMED[op] ?? op}(${args.join(', ')})`,
  real: (text) => `real(${text})`,
  choose: (test, yes, no) => `choose(${test}, ${yes}, ${no})`,
  natives: ['erf', 'erfc', 'erfcx', 'gamma'],
  local: (name) => name,
  routine: (name) => (name === 'lgamma' ? 'logGamma' : name),
});

const CHOOSE = `function y = choose(test, yes, no)
  y = no + zeros(size(test));
  yes = yes + zeros(size(test));
  y(test) = yes(test);
end`;

const table = (called: string, data: Table): string => `function [${data.columns.join(', ')}] = ${called}()
${commented('  %', data.note)}
  persistent t
  if isempty(t)
    t = [
${printer.rows(data, '      ')}
    ];
  end
  ${data.columns.map((column, j) => `${column} = t(:, ${j + 1});`).join(' ')}
end`;

function rest({ boxes, place, accepts, logDensity }: Rest): string[] {
  const columns = boxes.columns.slice(1);
  const parts = [
    `function draws = drawRest(n)
  % ${NOTES.rest}
  [before, ${columns.map((column) => `${column}s`).join(', ')}] = boxTable();
  draws = zeros(n, 1);
  todo = (1:n)';
  while ~isempty(todo)
    [~, box] = histc(fineUniform(numel(todo)), [before; Inf]);
    ${columns.map((column) => `${column} = ${column}s(box);`).join(' ')}
    v = fineUniform(numel(todo));
    w = fineUniform(numel(todo));
    x = ${printer.value(place)};
    draws(todo) = x;
    todo = todo(~(${printer.condition(accepts)}), :);
  end
end`,
    `function u = fineUniform(n)
  % ${NOTES.fine}
  u = rand(n, 1);
  scale = 1;
  small = find(u < 1 / 1024);
  while ~isempty(small) && scale > 1e-300
    scale = scale / 1024;
    u(small) = scale * rand(numel(small), 1);
    small = small(u(small) < scale / 1024);
  end
end`,
    ...printer
      .routines(logDensity)
      .reverse()
      .map(({ name, note, parameters, steps, result }) =>
        [
          `function result = ${name}(${parameters.join(', ')})`,
          `% ${note}`,
          ...steps.map(([step, value]) => `${step} = ${value};`),
          `result = ${result};\nend`,
        ].join('\n  '),
      ),
  ];
  return [...parts, ...(parts.some((part) => part.includes('choose(')) ? [CHOOSE] : []), table('boxTable', boxes)];
}

function bodyOf(description: Description): string {
  if (description.kind === 'ziggurat') {
    return `  [origin, width, threshold, bottom, top] = mainTable();
  x = zeros(n, 1);
  todo = (1:n)';
  while ~isempty(todo)
    row = 1 + floor(rand(numel(todo), 1) * ${description.rows});
    shared = row > ${description.layers};  % ${NOTES.shared}
    x(todo(shared)) = drawRest(nnz(shared));
    todo = todo(~shared, :); row = row(~shared, :);
    u = rand(numel(todo), 1);
    x(todo) = origin(row) + u .* width(row);
    fast = u < threshold(row);  % ${NOTES.fast}
    todo = todo(~fast, :); row = row(~fast, :);
    y = bottom(row) + rand(numel(todo), 1) .* (top(row) - bottom(row));
    todo = todo(~(y < exp(logDensity(x(todo)))), :);  % ${NOTES.wedge}
  end`;
  }
  const others = `
  others = fineUniform(n) < ${printer.number(description.restShare)};
  x(others) = drawRest(nnz(others));`;
  return `  [keep, own, alias] = mainTable();
  row = 1 + floor(rand(n, 1) * numel(keep));
  x = alias(row);
  kept = rand(n, 1) < keep(row);
  x(kept) = own(row(kept));${description.rest ? others : ''}`;
}

export const MATLAB: Language = {
  name: 'matlab',
  label: 'MATLAB or Octave',
  extension: 'm',
  comment: '%',
  reserved: anyOf(`break case catch classdef continue do else elseif end\\w* for function global if otherwise parfor
    persistent return spmd switch try until unwind_protect\\w* while
    size length ndims any all sum sort find lookup cumsum error warning nargin print_usage is[a-z]+ reshape repmat mod`),
  write: (description, name, header) =>
    paragraphs([
      commented(
        '%',
        `${header}\n\nUsage: x = ${name}(1000);  % a column of draws, made with rand. Save this as ${name}.m.`,
      ),
      `function x = ${name}(n)\n${bodyOf(description)}\nend`,
      ...(description.rest ? rest(description.rest) : []),
      table('mainTable', description.table),
    ]),
};
