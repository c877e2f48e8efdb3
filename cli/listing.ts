// A device's values as `walk` and `get` print them.
import { Option } from "commander";
import { formatOid } from "../agent/ber/oid.js";
import type { Varbind } from "../agent/message/pdu.js";
import type { MibLibrary } from "../codegen/model/library.js";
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
  readonly #translator: Translator;
  /** The last JSON element is held back until it is known whether a comma follows. */
  #held: string | undefined;

  constructor(
    library: MibLibrary,
    private readonly options: ListingOptions,
  ) {
    this.#translator = new Translator(library);
  }

  add(varbinds: readonly Varbind[]): void {
    if (this.options.format === "text")
      return print(varbinds.map((varbind) => this.#line(varbind)).join("\n"));
    const elements = varbinds.map((varbind) => `  ${this.#json(varbind)}`);
    const last = elements.pop();
    print([this.#held ? `${this.#held},` : "[", ...elements.map((each) => `${each},`)].join("\n"));
    this.#held = last;
  }

  end(): void {
    if (this.options.format === "json") print(this.#held ? `${this.#held}\n]` : "[]");
  }

  #line({ oid, value }: Varbind): string {
    const { fullText } = this.#translator.showValue(oid, value, QUALIFIED);
    return withoutControls(`${this.#translator.formatOid(oid, QUALIFIED)} = ${fullText || '""'}`);
  }

  #json({ oid, value: sent }: Varbind): string {
    const { type, value, label, fullText } = this.#translator.showValue(oid, sent, QUALIFIED);
    const name = this.#translator.formatOid(oid, QUALIFIED);
    const hex = sent.data instanceof Uint8Array ? formatHex(sent.data, "") : undefined;
    const element = { oid: formatOid(oid), name, type, value, label, hex, text: fullText };
    return withoutControls(JSON.stringify(element));
  }
}
