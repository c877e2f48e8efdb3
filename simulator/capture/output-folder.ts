// Writes imported recordings. A file that is already there is never changed.
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, InputError, messageOf } from "../../support/errors.js";

export class OutputFolder {
  /** The next number for each name, in lower case since some file systems ignore case. */
  readonly #numbers = new Map<string, number>();

  constructor(
    private readonly path: string,
    private readonly fileMode: number,
  ) {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory() === false)
      throw new InputError(`${path} is not a folder`);
  }

  /** Uses `NAME.snmprec`, or `NAME+2.snmprec` and so on if that has other content. Returns the path. */
  write(name: string, content: Buffer): string {
    for (let number = this.#numbers.get(name.toLowerCase()) ?? 1; ; number++) {
      const file = join(this.path, `${name}${number > 1 ? `+${number}` : ""}.snmprec`);
      if (!this.#create(file, content) && !hasContent(file, content)) continue;
      this.#numbers.set(name.toLowerCase(), number + 1);
      return file;
    }
  }

  /** Returns false if the file exists. */
  #create(file: string, content: Buffer): boolean {
    try {
      mkdirSync(this.path, { recursive: true });
      writeFileSync(file, content, { flag: "wx", mode: this.fileMode });
      return true;
    } catch (cause) {
      const { syscall } = cause as NodeJS.ErrnoException;
      if (syscall === "open" && codeOf(cause) === "EEXIST") return false;
      if (syscall === "write") rmSync(file);
      throw new InputError(`cannot write ${file}: ${messageOf(cause)}`, { cause });
    }
  }
}

function hasContent(file: string, content: Buffer): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  return !!stats?.isFile() && stats.size === content.length && readFileSync(file).equals(content);
}
