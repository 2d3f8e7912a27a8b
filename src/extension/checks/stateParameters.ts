// Guesses which parameters of a function are the state of a chain.

/** Names that a sampler hardly ever gives to a parameter of its law. */
const STATE =
  /^(x|state|position|pos|((x|theta|state)_?)?(current|curr?|old|prev|previous)(_?(x|theta|state|position|value))?)$/i;
/** Names that it often does, as in cauchy(x0, gamma) or expo(theta). */
const MAYBE_STATE = /^(x_?[01tn]|theta_?0?|[kqyz]|value|point)$/i;
const STEP =
  /step|kernel|transition|metropolis|hastings|gibbs|slice|sweep|update|move|mcmc|(^|_)(mh|rwmh?|hmc|mala)(_|$)/i;
/** A function that takes one of these and keeps a list makes a whole chain. */
const LENGTH = /^(n|(n|num)_?(steps|iter\w*|samples|draws)|steps|iter\w*)$/i;
const RUNS = [
  ['x', 'y', 'z'],
  ['x0', 'x1', 'x2', 'x3'],
  ['x1', 'x2', 'x3', 'x4'],
];

/** A step gives its state back as it was when it rejects. */
const givesBack = (body: string, name: string): boolean =>
  new RegExp(`(\\breturn|\\belse|[?:])\\s*[[(]?\\s*${name}\\s*($|[,;:)\\]}]|if\\b)`, 'm').test(body);

/**
 * What each parameter of the state gets: `current`, or a part of it. `required` are the parameters that have no default
 * and no other role, and `all` are all of them.
 */
export function stateArguments(name: string, required: string[], all: string[], body: string): Map<string, string> {
  const keepsList = /\.(append|push)\(|\[\w+\]\s*=[^=]/.test(body);
  if (/\byield\b/.test(body) || (keepsList && all.some((each) => LENGTH.test(each)))) return new Map();
  const first = required.findIndex(
    (each, i) =>
      (i === 0 && STATE.test(each)) ||
      ((STATE.test(each) || MAYBE_STATE.test(each)) && (STEP.test(name) || givesBack(body, each))),
  );
  if (first < 0) return new Map();
  const run = RUNS.find(([head]) => head === required[first]) ?? [];
  const parts = run.filter((_, i) => run.slice(0, i + 1).every((each, k) => each === required[first + k]));
  return new Map(parts.length > 1 ? parts.map((each, i) => [each, `current[${i}]`]) : [[required[first], 'current']]);
}
