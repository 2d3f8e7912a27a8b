// The kernel's memory, in bytes. Both the AssemblyScript source and its loader read this file.

/** Draws are made a block at a time, and each block has a generator of its own. */
export const BLOCK = 4096;
export const SPARE_WORDS = 64;

/** Two generators: one for the block, one for what the slower routes ask for. */
export const MAIN_STATE = 0;
export const SPARE_STATE = 128;
/** Vector constants, which the loops load once: as literals they would be rebuilt on every turn. */
export const CONSTANTS = 256;
export const SPARE = 320;
export const WORDS = SPARE + 8 * SPARE_WORDS;
export const OUTPUT = WORDS + 8 * BLOCK + 2048;
/** The slots that the loop left for TypeScript to finish, as 32-bit indices. */
export const MISSES = OUTPUT + 8 * BLOCK;
export const GROUPS = MISSES + 4 * BLOCK;
/** A method's two tables. The first has a fixed size, and the second runs to the end of memory. */
export const INDEX = GROUPS + BLOCK;
export const TABLE = INDEX + 8 * 4096;

/** Inversion: the guide has 2^GUIDE_BITS entries, and a segment is this many doubles. */
export const GUIDE_BITS = 13;
export const SEGMENT = 10;
