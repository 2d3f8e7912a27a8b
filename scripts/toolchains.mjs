// The compilers and interpreters that run exported code, and Python's debugger.
import { spawnSync } from 'node:child_process';

const pythonWith = (module) =>
  ['python3', '/usr/bin/python3', 'python', 'py'].map((command) => [command, '-c', `import ${module}`]);

const CANDIDATES = {
  gcc: [['gcc', '--version']],
  'g++': [['g++', '--version']],
  'Python with NumPy': pythonWith('numpy'),
  'Python with debugpy': pythonWith('debugpy'),
  Octave: ['octave-cli', 'octave'].map((command) => [command, '--version']),
  R: [['Rscript', '--version']],
};

/** The command, or undefined if this machine has none. */
export const toolchain = (name) =>
  CANDIDATES[name].find(([command, ...args]) => spawnSync(command, args).status === 0)?.[0];

export function reportAbsentToolchains() {
  const absent = Object.keys(CANDIDATES).filter((name) => !toolchain(name));
  if (absent.length === 0) return;
  if (process.env.CI && process.platform === 'linux')
    throw new Error(`CI must run every test, but lacks: ${absent.join(', ')}.`);
  console.log(`Not installed: ${absent.join(', ')}. The tests that need them are skipped.`);
}
