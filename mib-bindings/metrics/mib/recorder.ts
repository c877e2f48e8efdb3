// Gives metrics their places, and keeps the MIB file up to date with them.
import { InputError, messageOf } from "../../../support/errors.js";
import { Catalogue } from "./catalogue.js";
import type { MibFile } from "./mib-file.js";
import { moduleNameOf } from "./names.js";
import { formatSignature, type Signature } from "./entry.js";
import type { Writer } from "../source.js";

export interface Wanted {
  readonly signature: Signature;
  readonly help: string;
}

const NAMES_SHOWN = 5;

export class Recorder {
  #isBehind: boolean;

  private constructor(
    readonly catalogue: Catalogue,
    private readonly file: MibFile,
    private readonly isReadOnly: boolean,
    private readonly report: (message: string, cause?: unknown) => void,
    isNew: boolean,
  ) {
    this.#isBehind = isNew;
  }

  /** Rejects if the file is there and is not a sound record for this OID. */
  static async open(
    file: MibFile,
    { oid, readOnly, writer }: { oid: string; readOnly: boolean; writer: Writer },
    report: (message: string, cause?: unknown) => void,
  ): Promise<Recorder> {
    const recorded = await file.readIfChanged();
    if (!recorded && readOnly) {
      throw new InputError(`there is no ${file.path}; run once without readOnly to write it`);
    }
    const catalogue = recorded ?? new Catalogue(moduleNameOf(file.path), oid, writer);
    return new Recorder(catalogue, file, readOnly, report, !recorded);
  }

  /** A file that cannot be written is reported, and the metrics are served all the same. */
  async record(wanted: readonly Wanted[]): Promise<void> {
    const { catalogue, file } = this;
    const news = wanted.filter(({ signature, help }) => catalogue.lacks(signature, help));
    if (news.length === 0 && !this.#isBehind) return;
    this.#isBehind = false;
    const fault = await this.#catchUp().catch((cause: unknown) => ({ cause }));
    // In a fixed order, since the first of two like names gets the plain one.
    const byKey = new Map(news.map((metric) => [formatSignature(metric.signature), metric]));
    for (const key of [...byKey.keys()].sort()) {
      catalogue.enter(byKey.get(key)!.signature, byKey.get(key)!.help);
    }
    try {
      if (fault) throw fault.cause;
      if (this.isReadOnly) throw new Error("readOnly is set");
      await file.write(catalogue);
    } catch (cause) {
      const names = news.slice(0, NAMES_SHOWN).map(({ signature }) => signature.name);
      if (news.length > NAMES_SHOWN) names.push(`${news.length - NAMES_SHOWN} more`);
      const lack = names.length > 0 ? `out of date for ${names.join(", ")}` : "missing";
      this.report(`${file.path} is ${lack}, and was not written: ${messageOf(cause)}`, cause);
    }
  }

  /** Takes in what another replica has recorded meanwhile, so that writing loses none of it. */
  async #catchUp(): Promise<undefined> {
    const { catalogue } = this;
    const recorded = await this.file.readIfChanged();
    if (!recorded) return;
    [catalogue.organization, catalogue.contact] = [recorded.organization, recorded.contact];
    for (const { entry } of recorded.layouts) {
      if (!catalogue.restore(entry) && !catalogue.find(entry)) catalogue.enter(entry, entry.help);
    }
  }
}
