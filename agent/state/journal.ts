// The state file on disk: appended to durably, and replaced atomically.
import { fsync } from "node:fs";
import { type FileHandle, open, readFile, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { codeOf, InputError, messageOf } from "../../support/errors.js";
import { ignore } from "../base/pending.js";
import {
  decodeJournal,
  encodeBatch,
  encodeHeader,
  HEADER_BYTES,
  type JournalRecord,
} from "./journal-format.js";

const OWNER_ONLY = 0o600;

export class Journal {
  #file: FileHandle | undefined;
  #isClosed = false;
  #length = 0;
  /** Whether the file may hold bytes beyond `#length`. */
  #hasTail = false;

  constructor(readonly path: string) {}

  /** Reads the file, or makes an empty one. A file that cannot be trusted is left untouched. */
  async open(take: (record: JournalRecord) => void): Promise<void> {
    let bytes: Buffer;
    try {
      bytes = await readFile(this.path);
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      return this.rewrite([]);
    }
    try {
      this.#length = decodeJournal(bytes, take);
    } catch (cause) {
      const advice = "It was left untouched: restore a backup, or move it away to start afresh";
      throw new InputError(`cannot use ${this.path}: ${messageOf(cause)}. ${advice}`, { cause });
    }
    this.#hasTail = bytes.length > this.#length;
    this.#file = await open(this.path, "r+");
    // A restored backup may have lost its mode. A file of another owner keeps what it has.
    await this.#file.chmod(OWNER_ONLY).catch(ignore);
  }

  /** Resolves once the records are on disk. If it rejects, they are not. */
  async append(records: readonly JournalRecord[]): Promise<void> {
    if (this.#isClosed) throw new Error("the file is closed");
    const file = (this.#file ??= await open(this.path, "r+"));
    const line = encodeBatch(records, this.#length);
    try {
      await this.#dropTail(file);
      this.#hasTail = true;
      await writeAll(file, line, this.#length);
      await flush(file, "datasync");
      if ((await file.stat()).nlink === 0) throw new Error("the file has been removed");
    } catch (error) {
      await this.#dropTail(file).catch(ignore);
      throw error;
    }
    this.#hasTail = false;
    this.#length += line.length;
    // The header's length may be too small but never too large, so it is written last and needs no
    // sync.
    await writeAll(file, encodeHeader(this.#length), 0).catch(ignore);
  }

  /** Replaces the file by one that holds just these batches. */
  async rewrite(batches: Iterable<readonly JournalRecord[]>): Promise<void> {
    const temporary = `${this.path}.new`;
    const file = await open(temporary, "w", OWNER_ONLY);
    let length = HEADER_BYTES;
    try {
      for (const batch of batches) {
        const line = encodeBatch(batch, length);
        await writeAll(file, line, length);
        length += line.length;
      }
      await writeAll(file, encodeHeader(length), 0);
      // A run under sudo must not take the file from its owner.
      await stat(this.path)
        .then(({ uid, gid }) => file.chown(uid, gid))
        .catch(ignore);
      await flush(file);
      // Windows does not replace a file that is open. The next `append` opens it again.
      await file.close();
      await this.#release();
      await rename(temporary, this.path);
    } catch (error) {
      await file.close();
      await rm(temporary, { force: true });
      throw error;
    }
    [this.#length, this.#hasTail] = [length, false];
    await syncFolder(dirname(this.path));
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#release();
  }

  async #release(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await file?.close();
  }

  async #dropTail(file: FileHandle): Promise<void> {
    if (!this.#hasTail) return;
    await file.truncate(this.#length);
    await flush(file, "datasync");
    this.#hasTail = false;
  }
}

async function writeAll(file: FileHandle, bytes: Buffer, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

/** Yarn's Plug'n'Play puts in a FileHandle of its own, which cannot sync. */
async function flush(file: FileHandle, how: "sync" | "datasync" = "sync"): Promise<void> {
  try {
    await file[how]();
  } catch (error) {
    if (messageOf(error) !== "Method not implemented.") throw error;
    await promisify(fsync)(file.fd);
  }
}

/** How some mounts refuse to open or sync a folder. There is no other way on them. */
const CANNOT_SYNC = ["EINVAL", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EBADF", "EISDIR", "EPERM"];

/** A new name lasts only once its folder is synced. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  try {
    const folder = await open(path, "r");
    await flush(folder).finally(() => folder.close());
  } catch (error) {
    if (!CANNOT_SYNC.includes(codeOf(error) ?? "")) throw error;
  }
}
