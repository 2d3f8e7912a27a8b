// Vitest ignores `sequence.shuffle` in a project, so this asks for it file by file.
import { beforeAll } from 'vitest';

// eslint-disable-next-line no-empty-pattern -- Vitest wants a pattern here, to read the fixtures from.
beforeAll(({}, file) => void (file.shuffle = true));
