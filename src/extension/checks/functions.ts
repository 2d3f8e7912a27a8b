// The functions and methods of a source file, found by the look of their first line, each with a call of it.
import { stateArguments } from './stateParameters';

export interface FoundFunction {
  name: string;
  /** Its first, which may be that of a decorator. */
  line: number;
  call: string;
}

const SCRIPT = {
  function:
    /^(?:export\s+)?(?:default\s+)?(?:(?:async\s+)?function\s*\*?\s*([\p{L}\d_$]+)|(?:(?:const|let|var)\s+|(?:module\.)?exports\.)([\p{L}\d_$]+)[^=\n]*=\s*(?:async\s*)?(?=function\b|\(.*=>|\($|[\w$]+\s*=>))/u,
  class: /^(?:export\s+)?(?:default\s+)?class\s+([\w$]+)/,
  method:
    /^(\s+)(?:(?:public|static|async|override)\s+)*\*?(?!(?:if|for|while|switch|catch|return)\b)([\w$]+)\s*(?=\((?:.*\{.*)?$)/,
  maker: 'constructor',
};
const PYTHON = {
  function: /^(?:(?:async\s+)?def\s+([\p{L}\d_]+)|([\p{L}\d_]+)\s*=\s*(?=lambda\b))/u,
  class: /^class\s+(\w+)/,
  method: /^(\s+)(?:async\s+)?def\s+(\w+)/,
  maker: '__init__',
};
const SYNTAXES = new Map([['javascript', SCRIPT], ['typescript', SCRIPT], ['python', PYTHON]]); // prettier-ignore

/** The text of each parameter, where `rest` is what follows the function's name. */
function parametersIn(rest: string): string[] {
  const bare = /^lambda\b([^:]*):|^([\w$]+)\s*=>/.exec(rest);
  const text = bare ? `${bare[1] ?? bare[2]})` : rest.slice(rest.indexOf('(') + 1);
  const parameters = [''];
  let depth = 0;
  for (const sign of text.replace(/"[^"\n]*"|'[^'\n]*'|#.*|\/\/.*|=>/g, '')) {
    if ((depth += Number('([{<'.includes(sign)) - Number(')]}>'.includes(sign))) < 0) break;
    if (sign === ',' && depth === 0) parameters.push('');
    else parameters[parameters.length - 1] += sign;
  }
  return parameters
    .map((each) => each.trim().replace(/^((private|public|protected|readonly)\s+)+/, ''))
    .filter(Boolean);
}

/** The names of a call, each with those of the parameters that get it. */
const ROLES: [role: string, names: RegExp][] = [
  ['uniform', /^(uniform|rand)$/i],
  ['rng', /^(rng|generator|gen|random|random_state|next)$/i],
  ['size', /^(size|count|num|length)$/i],
];
const roleOf = (name: string): string | undefined => ROLES.find(([, names]) => names.test(name))?.[0];

const GUESSES = new Map([['n', '10'], ['p', '0.5'], ['q', '0.5'], ['prob', '0.5'], ['u', 'uniform()']]); // prettier-ignore

/** A function that reduces n things to one, and keeps no list of them, has n as a parameter of its law. */
function makesOneNumber(body: string): boolean {
  const reduces = /\b(sum|fsum|prod|mean|median|max|min|reduce|dot)\s*\(|[+*]=|chisquare|standard_t|gamma|binomial/;
  const collects = /\.(append|push|extend)\(|\byield\b|\]\s*=[^=]|\baxis\b|\breturn\s+(\[.*\]|np\.\w+\(\[.*\]\))\s*$/m;
  const passesOn =
    /\breturn\s+(?!.*\b(sum|fsum|prod|mean|median|max|min|reduce|dot)\b).*(size\s*=\s*|,\s*|length:\s*)n\b/;
  return reduces.test(body) && !collects.test(body) && !passesOn.test(body);
}

/** A default of numbers alone means the same wherever it is evaluated, so it can be shown in the call. */
const PLAIN_DEFAULT = /^([-+*/.,()[\]\s]|\d[\d_]*(e-?\d+)?|[Tt]rue|[Ff]alse)+$/;

/**
 * A parameter that is named like a generator, a size or a chain's state gets one. Another gets its default, or else a guess.
 * `callee` is left out for a constructor, which gets no state.
 */
function argumentsFor(parameters: string[], body: string, isPython: boolean, callee?: string): string {
  const all = parameters.map((text) => ({
    name: /^[*./]*[\p{L}\d_$]*/u.exec(text)?.[0] ?? '',
    isOptional: /=|^\w+\?|^[*./]/.test(text),
    given: /=\s*([^]*)/.exec(text)?.[1] ?? '',
  }));
  // Beside other parameters, n is more often a law's own.
  const isAlone = all.every(({ name, isOptional }) => isOptional || roleOf(name) || name === 'n');
  const names = all.map(({ name }) => name);
  const required = names.filter((name, i) => !all[i].isOptional && !roleOf(name));
  const isBatch = names.some((name) => roleOf(name) === 'size');
  const state = callee && !isBatch ? stateArguments(callee, required, names, body) : undefined;
  const values = all.map(({ name, isOptional, given }) => {
    const role = state?.get(name) ?? roleOf(name);
    if (!isOptional)
      return role ?? (name === 'n' && isAlone && !makesOneNumber(body) ? 'size' : (GUESSES.get(name) ?? '2'));
    if (role && /^(None|Math\.random)$/.test(given)) return role;
    return PLAIN_DEFAULT.test(given) ? given : undefined;
  });
  if (!isPython)
    return values
      .slice(0, values.findLastIndex(Boolean) + 1)
      .map((value) => value ?? 'undefined')
      .join(', ');
  const isByName = (i: number): boolean =>
    (all[i].isOptional && !all.slice(i).some(({ name }) => name === '/')) ||
    all.slice(0, i).some(({ name }) => name.startsWith('*'));
  return values.flatMap((value, i) => (value ? (isByName(i) ? `${all[i].name}=` : '') + value : [])).join(', ');
}

/** So much of the text after a name is searched for its parameters. */
const MOST_LINES = 30;

export function functionsIn(text: string, language: string): FoundFunction[] {
  const [syntax, lines, isPython] = [SYNTAXES.get(language), text.split(/\r?\n/), language === 'python'];
  if (!syntax) return [];
  const argumentsAt = (line: number, head: string, callee?: string): string => {
    const [first, ...below] = lines.slice(line, line + MOST_LINES);
    const parameters = parametersIn([first, ...below].join('\n').slice(head.length));
    const end = below.findIndex((each) => /^\s*[^\s)]/.test(each) && each.search(/\S/) <= first.search(/\S/));
    const body = [first.slice(head.length), ...below.slice(0, end < 0 ? undefined : end)].join('\n');
    return argumentsFor(
      parameters.filter((each) => !/^(self|cls)\b/.test(each)),
      body,
      isPython,
      callee,
    );
  };
  const found: (Omit<FoundFunction, 'call'> & { call(): string })[] = [];
  let owner: { name: string; made: string; indent?: string } | undefined;
  /** The line of the first decorator that is still waiting for its function. */
  let decorated: number | undefined;
  lines.forEach((source, line) => {
    const [top, method, opened] = [syntax.function.exec(source), syntax.method.exec(source), syntax.class.exec(source)];
    if (/^[^\s#/)]/.test(source)) owner = opened ? { name: opened[1], made: '' } : undefined;
    if (/^\s*@\w/.test(source)) decorated ??= line;
    const start = decorated ?? line;
    if (top || method || opened) decorated = undefined;
    if (top) {
      const name = top[1] ?? top[2];
      found.push({ name, line: start, call: () => `${name}(${argumentsAt(line, top[0], name)})` });
    } else if (method && owner && (owner.indent ??= method[1]) === method[1]) {
      const own = owner;
      const args = argumentsAt(line, method[0], method[2] === syntax.maker ? undefined : method[2]);
      const isStatic = /\bstatic\b|@(static|class)method/.test(lines.slice(start, line).join() + method[0]);
      const object = (): string => (isStatic ? own.name : `${isPython ? '' : 'new '}${own.name}(${own.made})`);
      if (method[2] === syntax.maker) own.made = args;
      else
        found.push({ name: `${own.name}.${method[2]}`, line: start, call: () => `${object()}.${method[2]}(${args})` });
    }
  });
  return found.map((each) => ({ ...each, call: each.call() }));
}
