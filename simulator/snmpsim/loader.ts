import type { FileSources } from "../files/file-sources.js";
import type { GroupLayout } from "../lab/layout.js";
import {
  type Loaded,
  type Loader,
  type LoaderOptions,
  SourceLoader,
} from "../lab/source-loader.js";
import { Addressing } from "./addressing.js";
import { DataFiles } from "./data-files.js";
import { snmpsimDialect } from "./dialect.js";
import type { SnmpsimRules } from "./rules.js";

/** Gives each of snmpsim's engines its data folders. It reads no file. */
export class SnmpsimLoader implements Loader {
  readonly files: FileSources;
  readonly #usual: SourceLoader;

  constructor(
    options: LoaderOptions,
    private readonly rules: SnmpsimRules,
  ) {
    this.#usual = new SourceLoader(options, snmpsimDialect(rules.aliases));
    this.files = this.#usual.files;
  }

  async load({ index }: GroupLayout): Promise<Loaded> {
    const rules = this.rules.engines[index]!;
    await this.files.shelf.reader.expectWalks();
    const sources = new DataFiles(rules, this.files);
    return { ...(await this.#usual.knowledge()), sources, gate: new Addressing(rules, sources) };
  }
}
