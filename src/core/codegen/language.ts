import type { Description } from './description';

export interface Language {
  /** The word after --lang, which is also VS Code's id for it. */
  name: string;
  label: string;
  extension: string;
  /** The names that the function cannot have, besides those that the file itself uses. */
  reserved: RegExp;
  /** Opens a comment that runs to the end of the line. */
  comment: string;
  write(description: Description, name: string, header: string): string;
}

export const anyOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`);

/** The comments that explain the loops, the same in every language. */
export const NOTES = {
  fine: 'A uniform that keeps its digits however small it is, so that the tails have no end.',
  rest: 'What the table leaves out: a point in a box, until one falls under the density.',
  shared: 'a base, a tail or a pole',
  fast: 'wholly under the density: most draws end here',
  wedge: 'the wedge: under the density, or start again',
};
