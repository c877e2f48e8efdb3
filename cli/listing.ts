// A device's values as `walk` and `get` print them.
import { Option } from "commander";
import type { Varbind } from "../agent/message/pdu.js";
import type { MibLibrary } from "../codegen/model/library.js";
import { withoutControls } from "../support/one-line.js";
import { print } from "./output.js";
import { showValue } from "./shown-value.js";

export interface ListingOptions {
  format: "text" | "json";
}

export function formatOption(): Option {
  return new Option("-f, --format <format>", "how to print")
    .choices(["text", "json"])
    .default("text");
}

/** Prints values as they come. JSON is one array, which `end` closes. */
export class Listing {
  /** JSON's last element waits for its comma. */
  #held: string | undefined;

  constructor(
    private readonly library: MibLibrary,
    private readonly options: ListingOptions,
  ) {}

  add(varbinds: readonly Varbind[]): void {
    const shown = varbinds.map((varbind) => showValue(this.library, varbind));
    if (this.options.format === "text") {
      return print(
        shown.map(({ name, text }) => withoutControls(`${name} = ${text || '""'}`)).join("\n"),
      );
    }
    const elements = shown.map((each) => `  ${withoutControls(JSON.stringify(each))}`);
    const last = elements.pop();
    print([this.#held ? `${this.#held},` : "[", ...elements.map((each) => `${each},`)].join("\n"));
    this.#held = last;
  }

  end(): void {
    if (this.options.format === "json") print(this.#held ? `${this.#held}\n]` : "[]");
  }
}
