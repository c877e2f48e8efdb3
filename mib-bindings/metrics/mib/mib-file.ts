import { randomBytes } from "node:crypto";
import { mkdir, open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { flush, syncFolder } from "../../../agent/state/journal.js";
import { codeOf } from "../../../support/errors.js";
import { decodeText, readUserFile } from "../../../support/text.js";
import type { Catalogue } from "./catalogue.js";
import { mibText } from "./mib-text.js";
import { type CompiledModule, damaged, readBack } from "./read-back.js";

export class MibFile {
  /** Tells whether someone else has written the file since we read or wrote it. */
  #version: string | undefined;

  constructor(
    readonly path: string,
    private readonly root: string,
  ) {}

  /** What the file records, unless there is no file or it is as we last saw it. */
  async readIfChanged(): Promise<Catalogue | undefined> {
    const version = await versionOf(this.path);
    if (version === undefined || version === this.#version) return undefined;
    const catalogue = readBack(await compile(this.path), this.path, this.root);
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
        .then(() => flush(file))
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

/** Throws an InputError unless the file is one sound module. Only this needs the compiler. */
async function compile(path: string): Promise<CompiledModule> {
  const [{ loadMibs }, { MAX_FILE_BYTES }] = await Promise.all([
    import("../../../codegen/load/load.js"),
    import("../../../codegen/model/limits.js"),
  ]);
  const text = decodeText(readUserFile(path, MAX_FILE_BYTES));
  const { requested, duplicates, unreadable } = loadMibs({ path, text }, { mibdirs: "" });
  const [module, ...others] = [...requested, ...duplicates];
  const diagnostics = [...unreadable, ...(module?.diagnostics ?? [])];
  const fault = diagnostics.find(({ severity }) => severity === "error");
  if (fault) throw damaged(`${path}:${fault.line}`, fault.message);
  if (!module || others.length > 0) throw damaged(path, "it does not hold exactly one module");
  return module;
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
