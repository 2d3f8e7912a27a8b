/** UTF-8 or UTF-16, with or without a byte-order mark, and otherwise Windows-1252. `head` is the start of a file. */
export function encodingOf(head: Uint8Array): string {
  const start = head.subarray(0, 256);
  const zerosAt = (parity: number): number => start.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if ((head[0] === 0xff && head[1] === 0xfe) || zerosAt(1) > start.length / 4) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || zerosAt(0) > start.length / 4) return 'utf-16be';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(head, { stream: true });
    return 'utf-8';
  } catch {
    return 'windows-1252';
  }
}

/** A last byte is added for the test, so that a file which ends in half a character is not taken for UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  const closed = new Uint8Array(bytes.length + 1).fill(10);
  closed.set(bytes);
  return new TextDecoder(encodingOf(closed)).decode(bytes);
}
