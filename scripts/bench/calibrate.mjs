// Measures how often `check` is wrong. The samples are made without our samplers, from Node's own generator.
import { chains, independent, joint } from './calibrate/falseAlarms.mjs';
import { falseCauses, time, trueCauses } from './calibrate/causes.mjs';

const PARTS = { independent, joint, chains, falseCauses, trueCauses, time };
const wanted = process.argv.slice(2);
for (const [name, part] of Object.entries(PARTS)) if (wanted.length === 0 || wanted.includes(name)) part();
