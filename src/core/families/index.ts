import { CONTINUOUS } from './continuous';
import type { Family } from './family';

export const FAMILIES: readonly Family[] = [...CONTINUOUS];

const key = (name: string): string => name.toLowerCase().replaceAll('_', '');

export const familyNamed = (name: string): Family | undefined =>
  FAMILIES.find((family) => [family.name, ...(family.synonyms ?? [])].some((known) => key(known) === key(name)));
