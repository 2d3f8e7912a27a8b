import type { Language } from './language';

export const DEFAULT_NAME = 'sample';

/** Why the exported function cannot have this name, if it cannot. */
export function nameProblem(name: string, { reserved, label }: Language): string | undefined {
  if (!/^[A-Za-z]\w{0,39}$/.test(name))
    return 'the name of the function must be a letter and then up to 39 letters, digits or "_"';
  return reserved.test(name)
    ? `the function cannot be called "${name}", since ${label} has taken that name`
    : undefined;
}
