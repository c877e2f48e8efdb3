// A device's values as `walk` and `get` print them.
import { Option } from "commander";
import type { Varbind } from "../agent/message/pdu.js";
import type { NameLibrary } from "../codegen/render/definitions.js";
import { withoutControls } from "../support/one-line.js";
import { VarbindFormatter } from "./varbind-formatter.js";

/** Output is written when this many characters have gathered, or after this many milliseconds. */
const FLUSH = { characters: 32 * 1024, milliseconds: 50 };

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
  /** Bound, so that V8 does not compile the formatter a second time inside `add`. */
  readonly #lineOf: (varbind: Varbind) => string;
  #isEmpty = true;
  #unwritten = "";
  #timer: NodeJS.Timeout | undefined;

  constructor(
    library: NameLibrary,
    private readonly options: ListingOptions,
  ) {
    this.#formatter = new VarbindFormatter(library);
    this.#lineOf = this.#formatter.text.bind(this.#formatter);
  }

  add(varbinds: readonly Varbind[]): void {
    if (varbinds.length === 0) return;
    this.#unwritten +=
      this.options.format === "text" ? this.#asText(varbinds) : this.#asJson(varbinds);
    this.#isEmpty = false;
    if (this.#unwritten.length >= FLUSH.characters || process.stdout.isTTY) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), FLUSH.milliseconds);
  }

  end(): void {
    if (this.options.format === "json") this.#unwritten += this.#isEmpty ? "[]\n" : "\n]\n";
    this.#flush();
  }

  #asText(varbinds: readonly Varbind[]): string {
    return `${varbinds.map(this.#lineOf).join("\n")}\n`;
  }

  #asJson(varbinds: readonly Varbind[]): string {
    const items = varbinds.map((each) =>
      withoutControls(JSON.stringify(this.#formatter.object(each))),
    );
    return `${this.#isEmpty ? "[" : ","}\n  ${items.join(",\n  ")}`;
  }

  /** The formatter has already escaped all control characters. */
  #flush(): void {
    clearTimeout(this.#timer);
    if (this.#unwritten !== "") process.stdout.write(this.#unwritten);
    [this.#unwritten, this.#timer] = ["", undefined];
  }
}
