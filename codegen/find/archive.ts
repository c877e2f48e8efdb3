// A vendor's zip file, as the files in it that may hold modules.
import { InputError, messageOf } from "../../support/errors.js";
import { readUserFile } from "../../support/text.js";
import { membersOf } from "./zip.js";

/** Both for the file, and for all in it that may hold modules, unpacked. */
const MAX_ARCHIVE_BYTES = 256 * 1024 * 1024;
const MAX_MEMBERS = 50_000;
/** Vendors put one product's archive into the archive of all. */
const MAX_DEPTH = 2;

/** Never unpacked: what macOS adds, hidden files, documents, pictures and programs. */
const NO_MODULE =
  /(?:^|\/)(?:__MACOSX\/|\.[^./])|\.(?:pdf|docx?|xlsx?|pptx?|png|jpe?g|gif|ico|bmp|exe|dll|so|msi|jar|class|bin|img|iso|t?gz|bz2|xz|7z|rar)$/i;

export const isArchive = (path: string): boolean => /\.zip$/i.test(path);

/** A way to read each file, by its path within the archive. Nothing is ever written to disk. */
export function openArchive(path: string): Map<string, () => Buffer> {
  const files = new Map<string, () => Buffer>();
  let [bytes, members] = [0, 0];
  const add = (zip: Buffer, prefix: string, depth: number): void => {
    for (const member of membersOf(zip)) {
      if (++members > MAX_MEMBERS) throw new Error(`it has more than ${MAX_MEMBERS} files`);
      if (NO_MODULE.test(member.name)) continue;
      if ((bytes += member.size) > MAX_ARCHIVE_BYTES) {
        throw new Error(`it unpacks to more than the limit of ${MAX_ARCHIVE_BYTES} bytes`);
      }
      // A name may not lead out of the archive, where it would stand for a real file.
      const name = prefix + member.name.replace(/(?<=^|\/)\.{0,2}(?:\/|$)/g, "");
      if (!isArchive(name)) files.set(name, () => member.read());
      else if (depth < MAX_DEPTH) add(member.read(), `${name}/`, depth + 1);
      else throw new Error(`${name} lies ${depth} archives deep; unpack the outer one first`);
    }
  };
  const zip = readUserFile(path, MAX_ARCHIVE_BYTES);
  try {
    add(zip, "", 0);
  } catch (cause) {
    const reason = cause instanceof RangeError ? "it is damaged" : messageOf(cause);
    throw new InputError(`cannot read ${path}: ${reason}`, { cause });
  }
  return files;
}
