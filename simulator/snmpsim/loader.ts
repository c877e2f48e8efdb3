import type { FileSources } from "../files/file-sources.js";
import type { GroupLayout } from "../lab/layout.js";
import {
  type Loaded,
  type Loader,
  type LoaderOptions,
  SourceLoader,
} from "../lab/source-loader.js";
import { SnmpsimRouter } from "./router.js";
import { DataFiles } from "./data-files.js";
import { snmpsimDialect } from "./dialect.js";
import type { SnmpsimRules } from "./rules.js";

/** Gives each of snmpsim's engines its data folders. It reads no file. */
export class SnmpsimLoader implements Loader {
  readonly files: FileSources;
  readonly #base: SourceLoader;

  constructor(
    options: LoaderOptions,
    private readonly rules: SnmpsimRules,
  ) {
    this.#base = new SourceLoader(options, snmpsimDialect(rules.aliases));
    this.files = this.#base.files;
  }

  async load({ index }: GroupLayout): Promise<Loaded> {
    const rules = this.rules.engines[index]!;
    await this.files.cache.reader.expectWalks();
    const sources = new DataFiles(rules, this.files);
    return {
      ...(await this.#base.mibInfo()),
      sources,
      router: new SnmpsimRouter(rules, sources),
      notifiesAnyHost: true,
    };
  }
}
