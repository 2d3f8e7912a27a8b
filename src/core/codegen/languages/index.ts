import type { Language } from '../language';
import { C } from './c';
import { JAVASCRIPT, TYPESCRIPT } from './javascript';
import { MATLAB } from './matlab';
import { PYTHON } from './python';

export const LANGUAGES: Language[] = [TYPESCRIPT, JAVASCRIPT, C, PYTHON, MATLAB];
