// Reads the files that may hold modules from a vendor's zip file.
import { crc32 } from "node:zlib";
import { type UnzipFileInfo, unzipSync } from "fflate";
import { InputError } from "../../support/errors.js";
import { readUserFile } from "../../support/text.js";

/** Applies to the zip file, and to the sum of the files that are unpacked from it. */
const MAX_ARCHIVE_BYTES = 256 * 1024 * 1024;
const MAX_MEMBERS = 50_000;
/** Vendors put each product's archive inside one archive of all products. */
const MAX_DEPTH = 2;
const [STORED, DEFLATED] = [0, 8];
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

  const filter = ({ name, size, originalSize, compression }: UnzipFileInfo): boolean => {
    if (++members > MAX_MEMBERS) throw refusal(`it has more than ${MAX_MEMBERS} files`);
    if (NOT_A_MODULE.test(name.replaceAll("\\", "/"))) return false;
    if ((totalBytes += Math.max(size, originalSize)) > MAX_ARCHIVE_BYTES)
      throw refusal(`it unpacks to more than the limit of ${MAX_ARCHIVE_BYTES} bytes`);
    if (compression !== STORED && compression !== DEFLATED)
      throw refusal(`it is packed by method ${compression}, not by deflate; unpack it first`);
    // fflate keeps no more than the stated size, but it would decode all of a bomb that lies about it.
    if (size > 2 * originalSize + 1024) throw refusal(`${name} is larger than its stated size`);
    return true;
  };

  const add = (zip: Buffer, prefix: string, depth: number): void => {
    const checksums = checksumsIn(zip);
    for (const [member, bytes] of Object.entries(unzipSync(zip, { filter }))) {
      const read = (): Buffer => {
        if (!checksums.has(crc32(bytes))) throw new Error(DAMAGED);
        return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      };
      // Without `..`, a name cannot lead out of the archive and stand for a real file.
      const name = prefix + member.replaceAll("\\", "/").replace(/(?<=^|\/)\.{0,2}(?:\/|$)/g, "");
      if (!isArchive(name)) files.set(name, read);
      else if (depth < MAX_DEPTH) add(read(), `${name}/`, depth + 1);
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

/** fflate checks no CRC-32. Each is at offset 16 of a directory entry (PKWARE APPNOTE 4.3.12). */
function checksumsIn(zip: Buffer): Set<number> {
  const signature = "PK\x01\x02";
  const checksums = new Set<number>();
  for (let at = zip.indexOf(signature); at >= 0; at = zip.indexOf(signature, at + 1)) {
    if (at + 20 <= zip.length) checksums.add(zip.readUInt32LE(at + 16));
  }
  return checksums;
}
