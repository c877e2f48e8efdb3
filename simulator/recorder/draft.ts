// A file that is written piece by piece, and replaces an existing one only when it is complete.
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
import { writeAtomically } from "../../support/atomic-write.js";
import { codeOf, InputError, messageOf } from "../../support/errors.js";

/** Nothing is touched until there is something to write. Each method may throw an InputError. */
export class Draft {
  /** The path that holds what was written so far. */
  path: string;
  size = 0;
  #descriptor: number | undefined;
  /** False for a pipe or a terminal. */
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

  /** Writes all of the text or none, so that a full disk leaves no partial line. */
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

  rewrite(change: (bytes: Buffer) => string): void {
    if (!this.#isFile || this.size === 0) return;
    this.#writing(() => writeAtomically(this.path, change(readFileSync(this.path))));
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
    // A rename would succeed even if the old file is read-only.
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

  /** Opens `switch.partial.snmprec`, or `switch.partial-2.snmprec` and so on if that exists. */
  #openBeside(old: string, mode: number): number {
    const { dir, name, ext } = parse(old);
    for (let attempt = 1; ; attempt++) {
      this.path = format({ dir, name: `${name}.partial${attempt > 1 ? `-${attempt}` : ""}`, ext });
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
