// Lists a zip file, and unpacks a member when it is asked for. fflate cannot stop at a limit, and
// gives a member that is larger than it claims cut short and unchecked, so zlib does the unpacking.
import { crc32, inflateRawSync } from "node:zlib";

export interface Member {
  /** Its path within the archive, with `/` between folders. */
  readonly name: string;
  /** Unpacked, in bytes. `read` never makes more. */
  readonly size: number;
  read(): Buffer;
}

const END_OF_DIRECTORY = Buffer.from("PK\x05\x06", "latin1");
const END_OF_WIDE_DIRECTORY = Buffer.from("PK\x06\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
/** In place of a number that is in a Zip64 field. */
const WIDE = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

/** The offsets are those of PKWARE's APPNOTE, section 4.3. Throws if the archive is damaged. */
export function* membersOf(zip: Buffer): Iterable<Member> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0 || end + 22 > zip.length) throw new Error("it is no zip file, or its end is missing");
  let at = zip.readUInt32LE(end + 16);
  if (at === WIDE)
    at = Number(zip.readBigUInt64LE(zip.lastIndexOf(END_OF_WIDE_DIRECTORY, end) + 48));
  if (at < end && zip.readUInt32LE(at) !== DIRECTORY_ENTRY) throw new Error("it is damaged");
  while (at + 46 <= end && zip.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const entry = zip.subarray(at);
    const nameEnd = 46 + entry.readUInt16LE(28);
    const extraEnd = nameEnd + entry.readUInt16LE(30);
    const name = entry.toString("utf8", 46, nameEnd).replaceAll("\\", "/");
    const wide = wideNumbers(entry.subarray(nameEnd, extraEnd));
    const [size = 0, packedSize = 0, offset = 0] = [24, 20, 42]
      .map((field) => entry.readUInt32LE(field))
      .map((number) => (number === WIDE ? wide.shift() : number));
    const read = (): Buffer => {
      const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
      return unpack(entry, zip.subarray(start, start + packedSize), size);
    };
    if (!name.endsWith("/")) yield { name, size, read };
    at += extraEnd + entry.readUInt16LE(32);
  }
}

function wideNumbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = Math.min(3, extra.readUInt16LE(at + 2) >> 3);
    return Array.from({ length }, (_, n) => Number(extra.readBigUInt64LE(at + 4 + 8 * n)));
  }
  return [];
}

function unpack(entry: Buffer, packed: Buffer, size: number): Buffer {
  const method = entry.readUInt16LE(10);
  if (entry.readUInt16LE(8) & 1) throw new Error("it is encrypted; unpack the archive first");
  if (method !== STORED && method !== DEFLATED) {
    throw new Error(`it is packed by method ${method}, not by deflate; unpack the archive first`);
  }
  try {
    const bytes =
      method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
    if (bytes.length === size && crc32(bytes) === entry.readUInt32LE(16)) return bytes;
  } catch {
    // Whatever zlib says, it means the same.
  }
  throw new Error("it is damaged, or not of the size that the archive gives");
}
