// A device's values as `walk` and `get` print them.
import { Option } from "commander";
import { formatOid, type Oid } from "../agent/ber/oid.js";
import type { Varbind } from "../agent/message/pdu.js";
import type { NameLibrary } from "../codegen/render/definitions.js";
import { formatHex } from "../codegen/render/octets.js";
import { Translator } from "../codegen/render/translator.js";
import { withoutControls } from "../support/one-line.js";
import { print } from "./output.js";

const QUALIFIED = { qualified: true };

export interface ListingOptions {
  format: "text" | "json";
}

export function formatOption(): Option {
  return new Option("-f, --format <format>", "how to print")
    .choices(["text", "json"])
    .default("text");
}

/** Prints values as they arrive. JSON is one array, which `end` closes. */
export class Listing {
  readonly #formatter: VarbindFormatter;
  /** The last JSON element is held back until it is known whether a comma follows. */
  #held: string | undefined;

  constructor(
    library: NameLibrary,
    private readonly options: ListingOptions,
  ) {
    this.#formatter = new VarbindFormatter(library);
  }

  add(varbinds: readonly Varbind[]): void {
    if (this.options.format === "text")
      return print(varbinds.map((varbind) => this.#formatter.text(varbind)).join("\n"));
    const elements = varbinds.map(
      (varbind) => `  ${withoutControls(JSON.stringify(this.#formatter.object(varbind)))}`,
    );
    const last = elements.pop();
    print([this.#held ? `${this.#held},` : "[", ...elements.map((each) => `${each},`)].join("\n"));
    this.#held = last;
  }

  end(): void {
    if (this.options.format === "json") print(this.#held ? `${this.#held}\n]` : "[]");
  }
}

/** Varbinds with their names and labels. */
export class VarbindFormatter {
  readonly #translator: Translator;

  constructor(library: NameLibrary) {
    this.#translator = new Translator(library);
  }

  name(oid: Oid): string {
    return this.#translator.formatOid(oid, QUALIFIED);
  }

  text({ oid, value }: Varbind): string {
    const { fullText } = this.#translator.showValue(oid, value, QUALIFIED);
    return withoutControls(`${this.name(oid)} = ${fullText || '""'}`);
  }

  /** For JSON. */
  object({ oid, value: sent }: Varbind): object {
    const { type, value, label, fullText } = this.#translator.showValue(oid, sent, QUALIFIED);
    const name = this.name(oid);
    const hex = sent.data instanceof Uint8Array ? formatHex(sent.data, "") : undefined;
    return { oid: formatOid(oid), name, type, value, label, hex, text: fullText };
  }
}
