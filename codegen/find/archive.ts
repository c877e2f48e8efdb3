// Reads the files that may hold modules from a vendor's zip file.
import { crc32, inflateRawSync } from "node:zlib";
import { type UnzipFileInfo, unzipSync } from "fflate";
import { codeOf, InputError } from "../../support/errors.js";
import { readUserFile } from "../../support/text.js";

/** Applies to the zip file, and to the sum of the files that are unpacked from it. */
const MAX_ARCHIVE_BYTES = 256 * 1024 * 1024;
const MAX_MEMBERS = 50_000;
/** Vendors put each product's archive inside one archive of all products. */
const MAX_DEPTH = 2;
const [STORED, DEFLATED] = [0, 8];
/** The start of a directory entry, and the offsets of its fields (PKWARE APPNOTE 4.3.12). */
const ENTRY = { signature: "PK\x01\x02", method: 10, checksum: 16 };
const DAMAGED = "it is damaged, or it is encrypted and must be unpacked first";

/** Never unpacked: folders, what macOS adds, hidden files, documents, pictures and programs. */
const NOT_A_MODULE =
  /\/$|(?:^|\/)(?:__MACOSX\/|\.[^./])|\.(?:pdf|docx?|xlsx?|pptx?|png|jpe?g|gif|ico|bmp|exe|dll|so|msi|jar|class|bin|img|iso|t?gz|bz2|xz|7z|rar)$/i;

export const isArchive = (path: string): boolean => /\.zip$/i.test(path);

/** Returns a reader for each file, by its path within the archive. Nothing is written to disk. */
export function openArchive(path: string): Map<string, () => Buffer> {
  const files = new Map<string, () => Buffer>();
  const refusal = (reason: string) => new InputError(`cannot read ${path}: ${reason}`);
  let [totalBytes, members] = [0, 0];

  const isWanted = ({ name, size, originalSize }: UnzipFileInfo): boolean => {
    if (++members > MAX_MEMBERS) throw refusal(`it has more than ${MAX_MEMBERS} files`);
    if (NOT_A_MODULE.test(name.replaceAll("\\", "/"))) return false;
    if ((totalBytes += Math.max(size, originalSize)) > MAX_ARCHIVE_BYTES)
      throw refusal(`it unpacks to more than the limit of ${MAX_ARCHIVE_BYTES} bytes`);
    return true;
  };

  const add = (zip: Buffer, prefix: string, depth: number): void => {
    for (const member of membersOf(zip, isWanted)) {
      // Without `..`, a name cannot lead out of the archive and stand for a real file.
      const steps = member.name.split(/[\\/]/).filter((step) => !/^\.{0,2}$/.test(step));
      const name = prefix + steps.join("/");
      if (!isArchive(name)) files.set(name, () => unpack(member));
      else if (depth < MAX_DEPTH) add(unpack(member), `${name}/`, depth + 1);
      else throw refusal(`${name} is nested ${depth} archives deep; unpack the outer one first`);
    }
  };

  try {
    add(readUserFile(path, MAX_ARCHIVE_BYTES), "", 0);
  } catch (error) {
    throw error instanceof InputError ? error : refusal(DAMAGED);
  }
  return files;
}

interface Member extends UnzipFileInfo {
  readonly checksum: number;
  readonly packed: Uint8Array | undefined;
}

/**
 * The wanted members, still packed. `unzipSync` would inflate them all at once, with no limit and no
 * checksum, so each is marked as stored in `zip` first. fflate's streaming `Unzip` ignores the
 * directory, and so cuts a member short at an inner archive if the sizes follow the data.
 */
function membersOf(zip: Buffer, isWanted: (entry: UnzipFileInfo) => boolean): Member[] {
  const entries: UnzipFileInfo[] = [];
  const wanted = new Set<string>();
  unzipSync(zip, {
    filter(entry) {
      entries.push(entry);
      if (isWanted(entry)) wanted.add(entry.name);
      return false;
    },
  });
  // The directory is at the end of the file, so the last signatures are those of its entries.
  const checksums: number[] = [];
  for (let index = entries.length - 1, at = zip.length; index >= 0; index--) {
    at = zip.lastIndexOf(ENTRY.signature, at - 1);
    checksums.push(zip.readUInt32LE(at + ENTRY.checksum));
    zip.writeUInt16LE(STORED, at + ENTRY.method);
  }
  const packed = unzipSync(zip, {
    filter: ({ name, compression }) => compression === STORED && wanted.has(name),
  });
  return entries
    .map((entry) => ({ ...entry, checksum: checksums.pop()!, packed: packed[entry.name] }))
    .filter(({ name }) => wanted.has(name));
}

function unpack({ compression, originalSize, checksum, packed }: Member): Buffer {
  if (compression !== STORED && compression !== DEFLATED)
    throw new Error(`it is packed by method ${compression}, not by deflate; unpack it first`);
  try {
    const bytes =
      compression === STORED
        ? Buffer.from(packed!)
        : inflateRawSync(packed!, { maxOutputLength: originalSize || 1 });
    if (crc32(bytes) === checksum) return bytes;
  } catch (cause) {
    if (codeOf(cause) === "ERR_BUFFER_TOO_LARGE")
      throw new Error("it is larger than its stated size", { cause });
  }
  throw new Error(DAMAGED);
}
