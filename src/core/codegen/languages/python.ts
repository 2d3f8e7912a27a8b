import type { Description, Rest, Table } from '../description';
import { anyOf, NOTES, type Language } from '../language';
import { commented, paragraphs, Printer, snakeCase } from '../printer';

const RENAMED: Record<string, string> = { min: 'minimum', max: 'maximum', pow: 'power' };

const printer = new Printer({
  infinity: 'np.inf',
  pointed: true,
  operators: { '*': '*', '/': '/', pow: '**', and: '&', or: '|', not: '~', '==': '==', '!=': '!=' },
  call: (op, args) => `np.${RENAMED[op] ?? op.replace(/^a(?=sin|cos|tan)/, 'arc')}(${args.join(', ')})`,
  choose: (test, yes, no) => `np.where(${test}, ${yes}, ${no})`,
  natives: [],
  local: snakeCase,
  routine: (name) => `_${snakeCase(name)}`,
});

const table = (called: string, data: Table): string => `${commented('#', data.note)}
# (${printer.columns(data).join(', ')})
${called} = np.array([
${printer.rows(data, '    (', '),')}
]).T.copy()`;

const rest = ({ boxes, place, accepts, logDensity }: Rest): string[] => [
  `def _draw_rest(rng, count):
    """${NOTES.rest}"""
    draws, todo = np.empty(count), np.arange(count)
    while todo.size:
        pick, v, w = (_fine_uniform(rng, todo.size) for _ in range(3))
        ${printer.columns(boxes).slice(1).join(', ')} = _BOXES[1:, np.searchsorted(_BOXES[0], pick, "right") - 1]
        draws[todo] = x = ${printer.value(place)}
        todo = todo[~(${printer.condition(accepts)})]
    return draws`,
  `def _fine_uniform(rng, count):
    """${NOTES.fine}"""
    u, scale = rng.random(count), 1.0
    small = np.flatnonzero(u < 1 / 1024)
    while small.size and scale > 1e-300:
        scale /= 1024
        u[small] = scale * rng.random(small.size)
        small = small[u[small] < scale / 1024]
    return u`,
  ...printer
    .routines(logDensity)
    .reverse()
    .map(({ name, note, parameters, steps, result }) =>
      [
        `def ${name}(${parameters.join(', ')}):`,
        `"""${note}"""`,
        ...steps.map(([step, value]) => `${step} = ${value}`),
        `return ${result}`,
      ].join('\n    '),
    ),
  table('_BOXES', boxes),
];

function bodyOf(description: Description): string {
  if (description.kind === 'ziggurat') {
    return `    origin, width, threshold, bottom, top = _TABLE
    todo = np.arange(draws.size)
    while todo.size:
        row = (rng.random(todo.size) * ${description.rows}).astype(np.intp)
        shared = row >= ${description.layers}  # ${NOTES.shared}
        draws[todo[shared]] = _draw_rest(rng, np.count_nonzero(shared))
        todo, row = todo[~shared], row[~shared]
        u = rng.random(todo.size)
        draws[todo] = origin[row] + u * width[row]
        fast = u < threshold[row]  # ${NOTES.fast}
        todo, row = todo[~fast], row[~fast]
        y = bottom[row] + rng.random(todo.size) * (top[row] - bottom[row])
        todo = todo[~(y < np.exp(_log_density(draws[todo])))]  # ${NOTES.wedge}`;
  }
  const others = `
    others = _fine_uniform(rng, draws.size) < ${printer.number(description.restShare)}
    draws[others] = _draw_rest(rng, np.count_nonzero(others))`;
  return `    keep, own, alias = _TABLE
    row = (rng.random(draws.size) * keep.size).astype(np.intp)
    draws[:] = np.where(rng.random(draws.size) < keep[row], own[row], alias[row])${description.rest ? others : ''}`;
}

export const PYTHON: Language = {
  name: 'python',
  label: 'Python with NumPy',
  extension: 'py',
  comment: '#',
  reserved: anyOf(`False None True and as assert async await break class continue def del elif else except finally for
    from global if import in is lambda nonlocal not or pass raise return try while with yield`),
  write: (description, name, header) =>
    paragraphs(
      [
        `${commented('#', `${header}\n\nUsage: x = ${name}(np.random.default_rng(), 1000)`)}\n\nimport numpy as np`,
        `def ${name}(rng, size):
    """An array of independent draws. size is a count or a shape."""
    result = np.empty(size)
    with np.errstate(all="ignore"):  # log(0), and the branches that np.where leaves
        _fill(rng, result.reshape(-1))
    return result`,
        `def _fill(rng, draws):\n${bodyOf(description)}`,
        ...(description.rest ? rest(description.rest) : []),
        table('_TABLE', description.table),
      ],
      '\n\n\n',
    ),
};
