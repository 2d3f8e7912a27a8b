// The words that may follow "using".

interface MethodForm {
  label: string;
  /** For the editor: a sentence about it, and a snippet of what follows its name. */
  help: string;
  snippet?: string;
  /** Of a Markov chain: the words that may follow its name. */
  options?: string[];
}

export const METHOD_FORMS = {
  ziggurat: { label: 'Ziggurat', help: 'Layers of equal area: the fastest.', snippet: ' layers ${1:32}' },
  alias: { label: 'Alias', help: "Walker's table, for a discrete law." },
  inversion: { label: 'Inversion', help: 'The inverse CDF, from a table.' },
  rejection: { label: 'Rejection', help: 'Draws from your proposal, and keeps some.', snippet: ' from ' },
  bisection: { label: 'Bisection', help: 'The inverse CDF, by search: slow, and plain.' },
  flattening: { label: 'Flattening', help: 'A joint table, as one list.' },
  conditional: { label: 'Marginal, then conditional', help: 'A joint law, a variable at a time.' },
  boxes: { label: 'Rejection under boxes', help: 'A joint formula, all variables at once.' },
  metropolis: {
    label: 'Metropolis',
    help: 'A Markov chain: a random walk, or with "from" the independence sampler.',
    snippet: ' step ${1:1}',
    options: ['step', 'from', 'start'],
  },
  slice: { label: 'Slice', help: "A Markov chain: Neal's slice sampler.", options: ['step', 'start'] },
  gibbs: {
    label: 'Gibbs',
    help: 'A Markov chain: each variable in turn, from its conditional law.',
    options: ['start'],
  },
  hamiltonian: {
    label: 'Hamiltonian',
    help: 'A Markov chain: Hamiltonian Monte Carlo, with gradients from the formula.',
    snippet: ' step ${1:0.2} leaps ${2:10}',
    options: ['step', 'leaps', 'start'],
  },
} satisfies Record<string, MethodForm>;

export type MethodName = keyof typeof METHOD_FORMS;

export const METHOD_NAMES = Object.keys(METHOD_FORMS) as MethodName[];

export const CHAIN_NAMES = ['metropolis', 'slice', 'gibbs', 'hamiltonian'] as const;
export type ChainName = (typeof CHAIN_NAMES)[number];

export const isChain = (name: string | undefined): name is ChainName => CHAIN_NAMES.some((each) => each === name);

/** The words that may follow "using" in an estimate. */
export const ESTIMATOR_FORMS = {
  plain: { label: 'Plain', help: 'Independent draws, as with no "using".' },
  antithetic: { label: 'Antithetic', help: 'Draws in pairs, from the uniforms u and 1 - u.' },
  control: { label: 'Control variate', help: 'Corrects by a formula whose true mean is known.', snippet: ' ${1:x}' },
  stratified: { label: 'Stratified', help: 'One draw from each of many strata: a Latin hypercube.' },
  sobol: { label: 'Sobol', help: 'Scrambled Sobol points, which fill the unit cube evenly.' },
  importance: { label: 'Importance', help: 'Weighted draws from a proposal. Left out, one is found.' },
} satisfies Record<string, MethodForm>;

export type EstimatorName = keyof typeof ESTIMATOR_FORMS;

export const ESTIMATOR_NAMES = Object.keys(ESTIMATOR_FORMS) as EstimatorName[];
