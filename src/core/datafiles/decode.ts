// Bytes as text: UTF-8 or UTF-16, with or without a byte-order mark, and otherwise Windows-1252.

/** `head` is the start of a file. */
export function utf16Of(head: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const start = head.subarray(0, 256);
  const zerosAt = (parity: number): number => start.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if ((head[0] === 0xff && head[1] === 0xfe) || zerosAt(1) > start.length / 4) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || zerosAt(0) > start.length / 4) return 'utf-16be';
  return undefined;
}

/** The characters of the bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/** The decoder of Node 20 takes Windows-1252 for Latin-1. */
const fromWindows1252 = (bytes: Uint8Array): string =>
  new TextDecoder('windows-1252')
    .decode(bytes)
    .replace(/[\x80-\x9F]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);

/** A file can be plain ASCII for long, so it is read as UTF-8 up to the first chunk that is not. */
export function* decodeChunks(chunks: Iterable<Uint8Array>): Generator<string> {
  let decoder: TextDecoder | undefined;
  let isUnicode = true;
  for (const chunk of chunks) {
    decoder ??= new TextDecoder(utf16Of(chunk) ?? 'utf-8', { fatal: !utf16Of(chunk) });
    let text = '';
    try {
      if (isUnicode) text = decoder.decode(chunk, { stream: true });
    } catch {
      isUnicode = false;
    }
    yield isUnicode ? text : fromWindows1252(chunk);
  }
}

export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Of(bytes);
  try {
    return new TextDecoder(utf16 ?? 'utf-8', { fatal: !utf16 }).decode(bytes);
  } catch {
    return fromWindows1252(bytes);
  }
}
