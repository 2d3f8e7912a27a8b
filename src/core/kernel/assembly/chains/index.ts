// The moves of Markov chains. They are a module of their own, since each target gives it other imports. Each function
// moves STATE `count` times, and writes every state.
export { begin, uniform } from './frame';
export { gibbs } from './gibbs';
export { hamiltonian } from './hamiltonian';
export { independence, randomWalk } from './metropolis';
export { slice } from './slice';
