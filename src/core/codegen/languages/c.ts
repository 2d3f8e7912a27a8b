import type { Alias, Description, Rest, Table, Ziggurat } from '../description';
import { anyOf, NOTES, type Language } from '../language';
import { commented, paragraphs, Printer, snakeCase } from '../printer';

const GENERATOR = 'uint64_t (*next)(void *), void *state';
/** Left inside it, the rare branches would make the fast one save registers, and cost it a third of its speed. */
const SELDOM = '#ifdef __GNUC__\n__attribute__((noinline))\n#endif';
const RENAMED: Record<string, string> = { abs: 'fabs', min: 'fmin', max: 'fmax', gamma: 'tgamma' };

/** Every name starts with the function's own, so that several samplers can be included in one file. */
function write(description: Description, name: string, header: string): string {
  const printer = new Printer({
    infinity: 'HUGE_VAL',
    pointed: true,
    operators: { '*': '*', '/': '/', and: '&&', or: '||', not: '!', '==': '==', '!=': '!=' },
    call: (op, args) => `${RENAMED[op] ?? op}(${args.join(', ')})`,
    choose: (test, yes, no) => `(${test} ? ${yes} : ${no})`,
    natives: ['erf', 'erfc', 'gamma'],
    local: snakeCase,
    routine: (called) => `${name}_${snakeCase(called)}`,
  });
  const [uniform, fine, drawRest] = ['uniform', 'fine_uniform', 'rest'].map((part) => `${name}_${part}(next, state)`);

  const table = (called: string, data: Table): string => `${commented('//', data.note)}
static const struct ${name}_${called}_row {
  double ${printer.columns(data).join(', ')};
} ${name}_${called}[${data.length}] = {
${printer.rows(data, '  {', '},')}
};`;

  const rest = ({ boxes, place, accepts, logDensity }: Rest): string[] => [
    ...printer
      .routines(logDensity)
      .map(({ name: called, note, parameters, steps, result }) =>
        [
          `// ${note}`,
          `static double ${called}(${parameters.map((parameter) => `double ${parameter}`).join(', ')}) {`,
          ...steps.map(([step, value]) => `  const double ${step} = ${value};`),
          ...(called.endsWith('log_density') && logDensity.result.kind === 'number' ? ['  (void)x;'] : []),
          `  return ${result};\n}`,
        ].join('\n'),
      ),
    `// ${NOTES.fine}
static double ${name}_fine_uniform(${GENERATOR}) {
  double scale = 1, u = ${uniform};
  for (; u < 1.0 / 1024 && scale > 1e-300; u = ${uniform}) scale /= 1024;
  return scale * u;
}`,
    `// ${NOTES.rest}
${SELDOM}
static double ${name}_rest(${GENERATOR}) {
  for (;;) {
    const double pick = ${fine};
    const struct ${name}_boxes_row *box = &${name}_boxes[${boxes.length - 1}];
    while (pick < box->before) box--;
    const double ${printer
      .columns(boxes)
      .slice(1)
      .map((column) => `${column} = box->${column}`)
      .join(', ')};
    const double v = ${fine}, w = ${fine};
    const double x = ${printer.value(place)};
    if (${printer.condition(accepts)}) return x;
  }
}`,
  ];

  const entry = `double ${name}(${GENERATOR})`;
  const again = `${name}(next, state)`;

  const ziggurat = ({ rows, layers }: Ziggurat): string[] => {
    const bits = Math.ceil(Math.log2(rows));
    return [
      `// ${NOTES.wedge}
${SELDOM}
static double ${name}_wedge(const struct ${name}_table_row *layer, double x, ${GENERATOR}) {
  const double y = layer->bottom + ${uniform} * (layer->top - layer->bottom);
  return y < exp(${name}_log_density(x)) ? x : ${again};
}`,
      `${entry} {
  const uint64_t word = next(state); // its top ${bits} bits pick the row, and 52 others the place in it
  const int row = (int)(word >> ${64 - bits});${2 ** bits > rows ? `\n  if (row >= ${rows}) return ${again};` : ''}
  if (row >= ${layers}) return ${drawRest}; // ${NOTES.shared}
  const struct ${name}_table_row *layer = &${name}_table[row];
  const double u = (double)(int64_t)(word & 0xfffffffffffffULL) / 4503599627370496.0;
  const double x = layer->origin + u * layer->width;
  if (u < layer->threshold) return x; // ${NOTES.fast}
  return ${name}_wedge(layer, x, next, state);
}`,
    ];
  };

  const alias = ({ table: { length }, rest: others, restShare }: Alias): string => `${entry} {
${others ? `  if (${fine} < ${printer.number(restShare)}) return ${drawRest};\n` : ''}\
  const struct ${name}_table_row *row = &${name}_table[(int)(${uniform} * ${length})];
  const double values[] = {row->own, row->alias};
  return values[${uniform} >= row->keep];
}`;

  const usage = `Usage: double x = ${name}(next, &state); // next(&state) must return 64 random bits
C99 or C++, with C linkage. Link with -lm, and do not use -ffast-math.
The sampler itself is at the end of the file.`;
  return paragraphs([
    commented('//', `${header}\n\n${usage}`),
    '#include <math.h>\n#include <stdint.h>',
    `#ifdef __cplusplus\nextern "C"\n#endif\n${entry};`,
    table('table', description.table),
    description.rest && table('boxes', description.rest.boxes),
    `static double ${name}_uniform(${GENERATOR}) {
  return (double)(int64_t)(next(state) >> 11) / 9007199254740992.0;
}`,
    ...(description.rest ? rest(description.rest) : []),
    ...(description.kind === 'ziggurat' ? ziggurat(description) : [alias(description)]),
  ]);
}

export const C: Language = {
  name: 'c',
  label: 'C',
  extension: 'c',
  comment: '//',
  // The words of C and C++, what math.h and stdint.h declare, and the best known of the other library functions.
  reserved: anyOf(`alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl concept const
    const(eval|expr|init) \\w+_cast continue co_(await|return|yield) decltype default delete do double else enum explicit
    export extern false float for friend goto if inline int long main mutable namespace new noexcept not not_eq nullptr
    operator or or_eq private protected public register requires restrict return short signed sizeof static static_assert
    std struct switch template this thread_local throw true try typedef typeid typename typeof union unsigned using
    virtual void volatile while xor xor_eq \\w+_t (M|FP|U?INT\\d*|SIZE|HUGE)_\\w+ INFINITY NAN NULL
    (a?(sin|cos|tan)h?|atan2|exp(2|10|m1)?|log(2|10|1p|b)?|pow|sqrt|cbrt|hypot|erfc?|[lt]?gamma|[jy][01n]|ceil|floor|trunc)[fl]?
    (l*round|l*rint|nearbyint|f(abs|dim|ma|max|min|mod)|frexp|ldexp|modf|remainder|remquo|copysign|nan|nextafter|finite)[fl]?
    is(nan|inf|finite|normal) signbit signgam linux unix abs div exit free index malloc printf rand random time`),
  write,
};
