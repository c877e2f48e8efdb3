// A device's values as `walk` and `get` print them.
import { Option } from "commander";
import { formatOid, type Oid, OidFormatter, startsWith } from "../agent/ber/oid.js";
import type { Varbind } from "../agent/message/pdu.js";
import type { Definition, NameLibrary } from "../codegen/render/definitions.js";
import { IndexFormatter } from "../codegen/render/index-formatter.js";
import { isNumericIndex } from "../codegen/render/indexes.js";
import { formatHex } from "../codegen/render/octets.js";
import { fullTextOf } from "../codegen/render/show-value.js";
import { Translator } from "../codegen/render/translator.js";
import { withoutControls } from "../support/one-line.js";

const QUALIFIED = { qualified: true };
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
  #isEmpty = true;
  #unwritten = "";
  #timer: NodeJS.Timeout | undefined;

  constructor(
    library: NameLibrary,
    private readonly options: ListingOptions,
  ) {
    this.#formatter = new VarbindFormatter(library);
  }

  add(varbinds: readonly Varbind[]): void {
    const formatter = this.#formatter;
    for (const varbind of varbinds) {
      if (this.options.format === "text") this.#unwritten += `${formatter.text(varbind)}\n`;
      else {
        const json = withoutControls(JSON.stringify(formatter.object(varbind)));
        this.#unwritten += `${this.#isEmpty ? "[" : ","}\n  ${json}`;
      }
      this.#isEmpty = false;
    }
    if (this.#unwritten.length >= FLUSH.characters || process.stdout.isTTY) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), FLUSH.milliseconds);
  }

  end(): void {
    if (this.options.format === "json") this.#unwritten += this.#isEmpty ? "[]\n" : "\n]\n";
    this.#flush();
  }

  /** The formatter has already escaped all control characters. */
  #flush(): void {
    clearTimeout(this.#timer);
    if (this.#unwritten !== "") process.stdout.write(this.#unwritten);
    [this.#unwritten, this.#timer] = ["", undefined];
  }
}

/** Varbinds with their names and labels. */
export class VarbindFormatter {
  readonly #translator: Translator;
  /** The node of the last varbind. A walk gives many instances of each in a row. */
  #definition: Definition | undefined;
  /** A subtree in which every OID belongs to that node. */
  #scope: Oid | undefined;
  /** Names those instances, if their node has a name of its own. */
  #instances: OidFormatter | IndexFormatter | undefined;

  constructor(private readonly library: NameLibrary) {
    this.#translator = new Translator(library);
  }

  readonly name = (oid: Oid): string => this.#translator.formatOid(oid, QUALIFIED);

  text({ oid, value }: Varbind): string {
    if (!this.#scope || !startsWith(oid, this.#scope)) this.#moveTo(oid);
    const name = this.#instances?.format(oid) ?? withoutControls(this.name(oid));
    return `${name} = ${withoutControls(fullTextOf(value, this.#definition, this.name)) || '""'}`;
  }

  #moveTo(oid: Oid): void {
    const definition = this.#translator.definitionAt(oid);
    this.#scope = definition?.kind === "column" ? definition.oid : this.library.leafOf?.(oid);
    if (definition === this.#definition) return;
    this.#definition = definition;
    this.#instances = definition && this.#formatterFor(definition);
  }

  #formatterFor({ oid, index, uniqueBy }: Definition): OidFormatter | IndexFormatter | undefined {
    if (uniqueBy === "number") return undefined;
    if (isNumericIndex(index)) return new OidFormatter(this.name(oid), oid.length);
    const before = this.#instances instanceof IndexFormatter ? this.#instances : undefined;
    return new IndexFormatter(this.name(oid), oid, index, before);
  }

  /** For JSON. */
  object({ oid, value: sent }: Varbind): object {
    const { type, value, label, fullText } = this.#translator.showValue(oid, sent, QUALIFIED);
    const name = this.name(oid);
    const hex = sent.data instanceof Uint8Array ? formatHex(sent.data, "") : undefined;
    return { oid: formatOid(oid), name, type, value, label, hex, text: fullText };
  }
}
