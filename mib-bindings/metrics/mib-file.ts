import { randomBytes } from "node:crypto";
import { mkdir, open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { syncFolder } from "../../agent/state/journal.js";
import { codeOf } from "../../support/errors.js";
import type { Catalogue } from "./catalogue.js";
import { mibText } from "./mib-text.js";
import { type CompiledModule, readBack } from "./read-back.js";

/** Throws an InputError unless the file is one sound module. */
export type Compile = (path: string) => Promise<CompiledModule>;

export class MibFile {
  /** Tells whether someone else has written the file since we read or wrote it. */
  #version: string | undefined;

  constructor(
    readonly path: string,
    private readonly root: string,
    private readonly compile: Compile,
  ) {}

  /** What the file records, unless there is no file or it is as we last saw it. */
  async readIfChanged(): Promise<Catalogue | undefined> {
    const version = await versionOf(this.path);
    if (version === undefined || version === this.#version) return undefined;
    const catalogue = readBack(await this.compile(this.path), this.path, this.root);
    this.#version = version;
    return catalogue;
  }

  /** All or nothing, even where several processes write at once. */
  async write(catalogue: Catalogue): Promise<void> {
    const path = await realpath(this.path).catch(() => this.path);
    const folder = dirname(path);
    const temporary = join(folder, `.${basename(path)}.${randomBytes(6).toString("hex")}`);
    const before = await stat(path).catch(() => undefined);
    await mkdir(folder, { recursive: true });
    const file = await open(temporary, "wx", before?.mode);
    try {
      await file
        .writeFile(mibText(catalogue))
        .then(() => file.sync())
        .finally(() => file.close());
      const version = await versionOf(temporary);
      await rename(temporary, path);
      this.#version = version;
    } catch (error) {
      await rm(temporary, { force: true });
      throw error;
    }
    await syncFolder(folder);
  }
}

async function versionOf(path: string): Promise<string | undefined> {
  try {
    const { ino, size, mtimeMs } = await stat(path);
    return [ino, size, mtimeMs].join();
  } catch (error) {
    // Any other fault is told, in better words, by the attempt to read it.
    return codeOf(error) === "ENOENT" ? undefined : "unreadable";
  }
}
