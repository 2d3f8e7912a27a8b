// The checksums of compressed data, which fflate leaves unchecked. Each goes on from the sum of the bytes before.
import { lazy } from '../../../base/lazy';

const crcTable = lazy(() =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  }),
);

/** Of gzip (RFC 1952) and zip. */
export function crc32(bytes: Uint8Array, before = 0): number {
  const table = crcTable();
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const ADLER_MODULUS = 65521;

/** Of zlib (RFC 1950). */
export function adler32(bytes: Uint8Array, before = 1): number {
  let [low, high] = [before & 0xffff, before >>> 16];
  for (let i = 0; i < bytes.length; i++) {
    if ((low += bytes[i]) >= ADLER_MODULUS) low -= ADLER_MODULUS;
    if ((high += low) >= ADLER_MODULUS) high -= ADLER_MODULUS;
  }
  return ((high << 16) | low) >>> 0;
}
