/** What a driver is to do. It goes in a JSON file, since a command line has limits of length and of encoding. */
export interface FunctionJob {
  /** The file of the code. With `cells` it need not exist, and only says where imports start from. */
  path: string;
  /** Texts to run in turn, in place of the file. */
  cells?: { label: string; text: string }[];
  isTypeScript?: boolean;
  /** The workspace folder. Packages are looked for up to there. */
  root: string;
  /** As in `expo(2)`. It may use rng, uniform and size. */
  call: string;
  count: number;
  /** Where the values go: one on each line, or as JSON with a list for each part of what is returned. */
  target: string;
  /** Where the CallFacts go, as JSON. They are written last. */
  facts?: string;
  /** Where the paths of the user's files that the code has read go, as JSON. */
  reads?: string;
}
