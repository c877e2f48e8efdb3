// Reads and writes the MIB file.
import { hash } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import type { MibModule } from "../../../codegen/model/model.js";
import { writeAtomically } from "../../../support/atomic-write.js";
import { codeOf } from "../../../support/errors.js";
import { decodeText, readUserFile } from "../../../support/text.js";
import type { Catalogue, ModuleTexts } from "./catalogue.js";
import { adviceOnEdit, adviceOnFormat1Edit, withChecksum } from "./edits.js";
import { mibText } from "./mib-text.js";
import { damaged, readBack } from "./read-back.js";

const MIB = 1024 * 1024;
/** A larger file is written without repeating each metric's help in all its objects. */
const BRIEF_ABOVE = 8 * MIB;
/** Below the compiler's limit of 32 MiB, even after a checkout has changed the line endings. */
const MAX_WRITTEN = 30 * MIB;
/** An editor may have saved it as UTF-16. */
const MAX_READ = 64 * MIB;

export class MibFile {
  /** Of the text that was last read or written. */
  #digest: string | undefined;
  /** Why a write would lose something that a user put into the file. */
  #refusal: string | undefined;

  constructor(
    readonly path: string,
    private readonly root: string,
  ) {}

  /** What the file records, unless there is no file or it has not changed since the last time. */
  async readIfChanged(): Promise<Catalogue | undefined> {
    const text = readIfPresent(this.path);
    if (text === undefined) {
      this.#digest = this.#refusal = undefined;
      return undefined;
    }
    const digest = hash("sha256", text);
    if (digest === this.#digest) return undefined;
    const { path, root } = this;
    const { catalogue, format, writer } = readBack(await compile(path, text), path, root);
    const advice =
      format === 1 ? adviceOnFormat1Edit(text, catalogue, writer) : adviceOnEdit(text, catalogue);
    this.#refusal = advice && `it was edited by hand, and writing would erase that; ${advice}`;
    if (text.includes("\uFFFD")) this.#refusal ??= "it is not valid UTF-8; save it as UTF-8";
    this.#digest = digest;
    return catalogue;
  }

  /** Replaces the file atomically. Call `readIfChanged` first. */
  async write(catalogue: Catalogue, declared: Partial<ModuleTexts>): Promise<void> {
    if (this.#refusal) throw new Error(this.#refusal);
    let body = mibText(catalogue);
    if (body.length > BRIEF_ABOVE) body = mibText(catalogue, { isBrief: true });
    if (body.length > MAX_WRITTEN) throw new Error(`it would be over ${MAX_WRITTEN / MIB} MiB`);
    const text = withChecksum(body, declared);
    await mkdir(dirname(this.path), { recursive: true });
    writeAtomically(this.path, text);
    this.#digest = hash("sha256", text);
  }
}

function readIfPresent(path: string): string | undefined {
  try {
    return decodeText(readUserFile(path, MAX_READ));
  } catch (error) {
    if (codeOf((error as Error).cause) === "ENOENT") return undefined;
    throw error;
  }
}

/** Throws an InputError unless the text is one valid module. Only this needs the compiler. */
async function compile(path: string, text: string): Promise<MibModule> {
  const { loadMibs } = await import("../../../codegen/load/load.js");
  const { requested, duplicates, unreadable } = loadMibs({ path, text }, { mibdirs: "" });
  const [module, ...others] = [...requested, ...duplicates];
  const diagnostics = [...unreadable, ...(module?.diagnostics ?? [])];
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error) throw damaged(`${path}:${error.line}`, error.message);
  if (!module || others.length > 0) throw damaged(path, "it does not hold exactly one module");
  return module;
}
