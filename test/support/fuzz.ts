import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";

export const FUZZ_SCALE = Number(process.env.FUZZ_SCALE ?? 1);

/** A seeded source of integers from 0 up to, but not including, a bound. */
export function randomSource(seed) {
  let state = fc.sample(fc.noBias(fc.integer({ min: 1 })), { seed, numRuns: 1 })[0];
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

const TELLING_BYTES = [0x00, 0x01, 0x30, 0x7f, 0x80, 0x81, 0x84, 0xa3, 0xa5, 0xff];

/** A copy with one to three defects: changed, lost or repeated bytes, or a cut. */
export function damage(bytes, random) {
  let copy = Buffer.from(bytes);
  for (let defects = 1 + random(3); defects > 0 && copy.length > 0; defects--) {
    const at = random(copy.length);
    const kind = random(10);
    if (kind < 3) copy[at] = random(256);
    else if (kind < 5) copy[at] ^= 1 << random(8);
    else if (kind < 8) copy[at] = TELLING_BYTES[random(TELLING_BYTES.length)];
    else if (kind < 9)
      copy = Buffer.concat([copy.subarray(0, at), copy.subarray(random(copy.length))]);
    else copy = copy.subarray(0, at);
  }
  return copy;
}

/** The bytes that are in use after a full collection. */
export function heapInUse() {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  collect();
  collect(); // Buffers are freed in the background, and a collection waits for those of the last.
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
