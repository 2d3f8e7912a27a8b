// As much of WebAssembly's binary format as it takes to write one function of doubles, or of vectors of two. Code is a list of
// bytes, and an instruction follows its operands.

export type Code = number[];

/** LEB128. The signed form of a number that is not negative only needs a clear bit before the end. */
function number(value: number, isSigned = false): Code {
  const [low, rest] = [value & 127, value >>> 7];
  return rest === 0 && !(isSigned && low >= 64) ? [low] : [low | 128, ...number(rest, isSigned)];
}

const sized = (bytes: Code): Code => [...number(bytes.length), ...bytes];
const text = (word: string): Code => sized([...word].map((letter) => letter.charCodeAt(0)));

const instruction =
  (...opcode: Code) =>
  (...operands: Code[]): Code => [...operands.flat(), ...opcode];
const simd = (opcode: number) => instruction(0xfd, ...number(opcode));
/** An access that promises no alignment, at an offset from an address. */
const access =
  (...opcode: Code) =>
  (offset: number, ...operands: Code[]): Code => [...operands.flat(), ...opcode, 0, ...number(offset)];

export const get = (local: number): Code => [0x20, ...number(local)];
export const set = (local: number, value: Code): Code => [...value, 0x21, ...number(local)];

export const i32 = {
  constant: (value: number): Code => [0x41, ...number(value, true)],
  load: access(0x28),
  add: instruction(0x6a),
  lessThan: instruction(0x49),
  eq: instruction(0x46),
};

export const f64 = {
  constant: (value: number): Code => [0x44, ...new Uint8Array(Float64Array.of(value).buffer)],
  load: access(0x2b),
  store: access(0x39),
  /** These two give a 32-bit 0 or 1. */
  eq: instruction(0x61),
  lt: instruction(0x63),
  /** The first where the third is not 0, and the second otherwise. */
  select: instruction(0x1b),
  abs: instruction(0x99),
  neg: instruction(0x9a),
  floor: instruction(0x9c),
  sqrt: instruction(0x9f),
  add: instruction(0xa0),
  sub: instruction(0xa1),
  mul: instruction(0xa2),
  div: instruction(0xa3),
  min: instruction(0xa4),
  max: instruction(0xa5),
};

export const vector = {
  load: access(0xfd, 0),
  loadBoth: access(0xfd, 10),
  store: access(0xfd, 11),
  eq: simd(71),
  lt: simd(73),
  and: simd(78),
  andNot: simd(79),
  or: simd(80),
  xor: simd(81),
  /** The first where the third is set, and the second elsewhere. */
  select: simd(82),
  any: simd(83),
  floor: simd(117),
  sqrt: simd(239),
  add: simd(240),
  sub: simd(241),
  mul: simd(242),
  div: simd(243),
  /** These two pass on a NaN only in their first operand. */
  min: simd(246),
  max: simd(247),
};

/** do { body } while (test) */
export const repeat = (body: Code, test: Code): Code => [0x03, 0x40, ...body, ...test, 0x0d, 0, 0x0b];

/** if (test) { body } */
export const when = (test: Code, body: Code): Code => [...test, 0x04, 0x40, ...body, 0x0b];
export const returning = instruction(0x0f);
/** Of an imported function, by its place among the imports. */
export const calling = (index: number, ...args: Code[]): Code => [...args.flat(), 0x10, ...number(index)];

export const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];

interface Signature {
  parameters: number[];
  result: number;
}

/**
 * A module that exports one function, `run`. Its locals are numbered from its parameters on. It imports `kernel.memory`,
 * and the functions `kernel[0]`, `kernel[1]` and so on.
 */
export function moduleOf(
  run: Signature,
  locals: [count: number, type: number][],
  body: Code,
  imports: Signature[] = [],
): Uint8Array<ArrayBuffer> {
  const list = (entries: Code[]): Code => [...number(entries.length), ...entries.flat()];
  const section = (id: number, ...entries: Code[]): Code => [id, ...sized(list(entries))];
  const own = number(imports.length);
  return Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, ...[...imports, run].map(({ parameters, result }) => [0x60, ...sized(parameters), 1, result])),
    ...section(
      2,
      [...text('kernel'), ...text('memory'), 2, 0, 0],
      ...imports.map((_, i) => [...text('kernel'), ...text(String(i)), 0, ...number(i)]),
    ),
    ...section(3, own),
    ...section(7, [...text('run'), 0, ...own]),
    ...section(10, sized([...list(locals.map(([count, type]) => [...number(count), type])), ...body, 0x0b])),
  ]);
}
