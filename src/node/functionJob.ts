/** How a step of a chain is run: once from each start, and then in rounds over all of them. */
export interface StepJob {
  /** The file of the Starts, as JSON. */
  starts: string;
  /** The time for all the steps. Starts that the first round has not reached by then are left out. */
  seconds: number;
  /** A slow step's first round goes on until it has `enough` starts, or until so long after the driver's launch. */
  slowSeconds: number;
  enough: number;
  /** For each chain. */
  mostSteps: number;
}

/** What a driver is to do. It goes in a JSON file, since a command line has limits of length and of encoding. */
export interface FunctionJob {
  /** The file of the code. With `cells` it need not exist, and only says where imports start from. */
  path: string;
  /** Texts to run in turn, in place of the file. */
  cells?: { label: string; text: string }[];
  isTypeScript?: boolean;
  /** The workspace folder. Packages are looked for up to there. */
  root: string;
  /** As in `expo(2)`. It may use rng, uniform and size, and in a step, current. */
  call: string;
  /** If the call is a step. The target then gets a StepRun as JSON, and the facts are empty. */
  step?: StepJob;
  count: number;
  /** Where the values go: one on each line, or as JSON with a list for each part of what is returned. */
  target: string;
  /** Where the CallFacts go, as JSON. They are written last. */
  facts?: string;
  /** Where the paths of the user's files that the code has read go, as JSON. */
  reads?: string;
}
