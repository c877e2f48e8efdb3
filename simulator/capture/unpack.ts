import { pipeline } from "node:stream";
import { constants, createGunzip } from "node:zlib";
import { ignore } from "../../agent/base/pending.js";

const GZIP_FIRST_BYTE = 0x1f;
const CHUNK_BYTES = 1024 * 1024;

/** Unpacks a stream if it is gzip, as Wireshark can save it. A cut end gives what came before it. */
export async function* unpacked(
  input: AsyncIterable<Buffer> | Iterable<Buffer>,
): AsyncIterable<Buffer> {
  const chunks = (async function* (): AsyncGenerator<Buffer, void> {
    yield* input;
  })();
  const { value: first } = await chunks.next();
  if (!first) return;
  const all = (async function* (): AsyncGenerator<Buffer, void> {
    yield first;
    yield* chunks;
  })();
  if (first[0] !== GZIP_FIRST_BYTE) return yield* all;
  const gunzip = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: CHUNK_BYTES });
  // An error of either side destroys `gunzip`, and so is thrown here.
  yield* pipeline(all, gunzip, ignore);
}
