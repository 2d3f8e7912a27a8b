// The kernel's memory, in bytes. Both the AssemblyScript source and its loader read this file.

/** Draws are made a block at a time, and each block has a generator of its own. */
export const BLOCK = 4096;
export const SPARE_WORDS = 64;

/** Two generators: one for the block, one for what the slower routes ask for. */
export const MAIN_STATE = 0;
export const SPARE_STATE = 128;
/** Vector constants, which the loops load once: as literals they would be rebuilt on every turn. */
export const CONSTANTS = 256;
export const SPARE_USED = 304;
/** What the ziggurat's loop hands back: 32-bit counts of accepted wedges, rejected wedges and bases; and two doubles. */
export const SETTLED = 308;
export const PENDING = 320;
export const SPARE = 384;
export const WORDS = SPARE + 8 * SPARE_WORDS;
export const OUTPUT = WORDS + 8 * BLOCK + 2048;
/** The slots that the loop left for TypeScript to finish, as 32-bit indices. */
export const MISSES = OUTPUT + 8 * BLOCK;
export const GROUPS = MISSES + 4 * BLOCK + 64;
/**
 * A wedge is cut into segments, and the curve's height at each of their ends is held in a byte. The curve falls, so
 * those two heights are a lower and an upper squeeze, which decide most wedge tests without the formula.
 */
export const SQUEEZES = GROUPS + BLOCK / 8;
export const SQUEEZE_BYTES = 16;
export const SQUEEZE_LEVELS = 256;
/** The most that 16 heights allow is 15. A fraction keeps the ends off round x, where a formula may have a bad point. */
export const SQUEEZE_SEGMENTS = 14.618;
/** The first base rectangles, each BASE doubles: where it starts and ends in the shared rows, its height, its piece's ends. */
export const BASES = SQUEEZES + SQUEEZE_BYTES * 4096;
export const BASE = 5;
export const MOST_BASES = 16;
/** A method's two tables. The first has a fixed size, and the second runs to the end of memory. */
export const INDEX = BASES + 8 * BASE * MOST_BASES;
export const TABLE = INDEX + 8 * 4096;

/** A guide has 2^GUIDE_BITS entries. A segment of an inverse is SEGMENT doubles. */
export const GUIDE_BITS = 13;
export const SEGMENT = 10;
