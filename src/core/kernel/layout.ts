// The fixed part of the kernel's memory, in bytes. Both the AssemblyScript source and its loader read this file.

/** Draws are made a block at a time, and each block has a generator of its own. */
export const BLOCK = 4096;
/** Loops take eight rows at a time, so they may write up to seven past the last. */
const PADDING = 64;
/** A block is so quick to make that handing each over by itself would add a tenth. */
export const BLOCKS_AT_ONCE = 4;
export const SPARE_WORDS = 64;

/** Two generators: one for the block, and a spare one for the few rows that need more. */
export const MAIN_STATE = 0;
export const SPARE_STATE = 128;
/** Vector constants, which the loops load once: as literals they would be rebuilt on every turn. */
export const CONSTANTS = 256;
export const SPARE_USED = 304;
/** What the ziggurat's loop hands back: 32-bit counts of accepted wedges, rejected wedges and bases. */
export const SETTLED = 308;

/** The three words from which the spare generator starts, if it is used. */
export const SPARE_SEED = 336;
export const SPARE = 384;
/** Four doubles, for a loop that has several results. */
export const SUMS = SPARE + 8 * SPARE_WORDS + PADDING;
// The compiler puts its own data, the coefficients of the polynomials, from 1,024 on.
export const WORDS = 2048;
/** Where a caller outside the kernel finds its draws. Addresses a multiple of 4 KB apart stall a processor, hence the 2 KB. */
export const OUTPUT = WORDS + 8 * BLOCK + 2048;
/** The rows that a loop left for TypeScript to finish, as 32-bit indices. */
export const MISSES = OUTPUT + 8 * BLOCK * BLOCKS_AT_ONCE + PADDING;
export const GROUPS = MISSES + 4 * BLOCK + PADDING;
/** Two columns for the loops that take several passes. */
export const SCRATCH = GROUPS + BLOCK / 8;
/** The ziggurat uses them for its unsettled misses, for each miss's height, and for a 32-bit mark if it is rejected. */
export const UNSETTLED = SCRATCH + PADDING;
export const HEIGHTS = UNSETTLED + 4 * BLOCK + PADDING;
export const REJECTED = HEIGHTS + 8 * BLOCK + PADDING;
/** For exp, the powers 2^(j/256). For log, two doubles for each multiple of 2^-LOG_BITS under 2. */
export const EXP_ENTRIES = 256;
export const LOG_BITS = 8;
export const EXP_TABLE = SCRATCH + 16 * BLOCK + 2048;
export const LOG_TABLE = EXP_TABLE + 8 * EXP_ENTRIES;
/** For sin and cos, two doubles for each of so many angles in a period, over a period and a half. */
export const SINE_ENTRIES = 512;
export const SINE_TABLE = LOG_TABLE + (32 << LOG_BITS);
/** The addresses of the columns of a loop that was written at run time. There is room for 512. */
export const ARGUMENTS = SINE_TABLE + 24 * SINE_ENTRIES;

/** A Markov chain has up to so many variables, and each of the lists below has room for a double for each. */
export const CHAIN_VARIABLES = 20;
const LIST = 8 * CHAIN_VARIABLES;
export const STATE = ARGUMENTS + 2048;
export const CANDIDATE = STATE + LIST;
export const MOMENTUM = CANDIDATE + LIST;
export const GRADIENT = MOMENTUM + LIST;
export const STEPS = GRADIENT + LIST;
/** What the target's function has worked out, and the addresses of the columns for the states. */
export const RESULTS = STEPS + LIST;
export const DESTINATIONS = RESULTS + LIST;
/** Of Gibbs: for each variable, the form of its conditional law and two numbers that go with that form. */
export const FORMS = DESTINATIONS + LIST;
/** Doubles: the moves that were accepted, the trajectories that diverged, the calls of the target's function, and the trajectories that ended outside the support. */
export const TALLIES = FORMS + 3 * LIST;
/**
 * Doubles that tell of the move under way: its log ratio, and the exponential that this is held against. For a slice they
 * are the candidates so far, or -1 while it steps out; its depth under log f; and the ends of its interval.
 */
export const NOTES = TALLIES + 32;
/** The first rows whose trajectories diverged, as 32-bit indices. */
export const MOST_DIVERGENT = 64;
export const DIVERGENT = NOTES + 32;
/** Buffers of so many uniforms, normals, exponentials and proposals. A fifth is for the weights of a conditional pmf. */
export const SUPPLY = 1024;
export const SUPPLY_BYTES = 8 * SUPPLY + PADDING;
export const SUPPLIES = PADDING * ((DIVERGENT + 4 * MOST_DIVERGENT + PADDING) >> 6);
/** The entries of FORMS. */
export const ANY_FORM = 0;
export const NORMAL_FORM = 1;
export const GAMMA_FORM = 2;
export const BETA_FORM = 3;
export const LISTED_FORM = 4;

/** Columns and other tables lie from here on. */
export const FREE = SUPPLIES + 5 * SUPPLY_BYTES;

/**
 * A ziggurat's table starts with its first base rectangles, each BASE doubles: where it starts and ends in the shared
 * rows, its height, and its piece's ends. Then, for a count of rows that is a power of two, come three parts with 16 bytes for
 * each row: its width and threshold; its squeezes; and its origin and the segments in a unit of u.
 */
export const BASE = 5;
export const MOST_BASES = 16;
export const ROWS = 8 * BASE * MOST_BASES;
/**
 * A wedge is cut into segments, and the curve's height at each of their ends is held in a byte. The curve falls, so
 * those two heights are a lower and an upper squeeze, which decide most wedge tests without the formula.
 */

export const SQUEEZE_LEVELS = 256;
/** The most that 16 heights allow is 15. A fraction keeps the ends off round x, where a formula may have a bad point. */
export const SQUEEZE_SEGMENTS = 14.618;

/** A table that is searched starts with a guide of 2^GUIDE_BITS offsets. A segment of an inverse is SEGMENT doubles. */
export const GUIDE_BITS = 13;
export const GUIDE_BYTES = 4 << GUIDE_BITS;
export const SEGMENT = 10;
