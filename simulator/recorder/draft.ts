// A file that is written bit by bit, and that takes an old one's place only when it is whole.
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { format, parse } from "node:path";
import { codeOf, InputError, messageOf } from "../../support/errors.js";

/** Nothing is touched until there is something to write. Each method may throw an InputError. */
export class Draft {
  /** Where what was written lies. */
  path: string;
  size = 0;
  #descriptor: number | undefined;
  /** As opposed to a pipe or a terminal. */
  #isFile = false;
  /** The file to replace, if there is one. */
  #old: string | undefined;

  /** `newFileMode` applies if no file is there. An existing file keeps its mode. */
  constructor(
    private readonly wanted: string,
    private readonly newFileMode: number,
  ) {
    this.path = wanted;
  }

  /** All of the text or none, so that a full disk leaves no half of a line. */
  append(text: string): void {
    this.#writing(() => {
      const descriptor = (this.#descriptor ??= this.#open());
      try {
        writeFileSync(descriptor, text);
      } catch (error) {
        if (this.#isFile) ftruncateSync(descriptor, this.size);
        throw error;
      }
      this.size += Buffer.byteLength(text);
    });
  }

  close(): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) return;
    this.#writing(() => {
      if (this.#isFile) fsyncSync(descriptor);
      closeSync(descriptor);
      if (this.#isFile && this.size === 0) rmSync(realpathSync(this.path));
    });
  }

  /** Atomic. write-file-atomic does not fit: on a full disk it takes a short write for a whole one. */
  rewrite(change: (bytes: Buffer) => string): void {
    if (!this.#isFile || this.size === 0) return;
    this.#writing(() => {
      const path = realpathSync(this.path);
      const temporary = `${path}.${process.pid}.tmp`;
      try {
        const { mode } = statSync(path);
        writeFileSync(temporary, change(readFileSync(path)), { flag: "wx", mode, flush: true });
        renameSync(temporary, path);
      } finally {
        rmSync(temporary, { force: true });
      }
    });
  }

  finish(): void {
    const old = this.#old;
    if (old !== undefined) this.#writing(() => renameSync(this.path, old));
    this.path = this.wanted;
  }

  #open(): number {
    const found = statSync(this.wanted, { throwIfNoEntry: false });
    this.#isFile = found?.isFile() ?? true;
    if (!found?.isFile()) return openSync(this.wanted, "w", this.newFileMode);
    // A rename asks no leave of the file that it replaces.
    accessSync(this.wanted, constants.W_OK);
    this.#old = lstatSync(this.wanted).isSymbolicLink() ? realpathSync(this.wanted) : this.wanted;
    const descriptor = this.#openBeside(this.#old, found.mode);
    try {
      fchmodSync(descriptor, found.mode);
    } catch {
      // Some file systems have no modes.
    }
    return descriptor;
  }

  /** `switch.partial.snmprec`, or else `switch.partial-2.snmprec`: an earlier one is kept too. */
  #openBeside(old: string, mode: number): number {
    const { dir, name, ext } = parse(old);
    for (let turn = 1; ; turn++) {
      this.path = format({ dir, name: `${name}.partial${turn > 1 ? `-${turn}` : ""}`, ext });
      try {
        return openSync(this.path, "wx", mode);
      } catch (error) {
        if (codeOf(error) !== "EEXIST") throw error;
      }
    }
  }

  #writing(work: () => void): void {
    try {
      work();
    } catch (cause) {
      throw new InputError(`cannot write ${this.path}: ${messageOf(cause)}`, { cause });
    }
  }
}
