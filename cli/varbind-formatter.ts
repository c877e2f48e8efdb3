// Varbinds with their names and labels, for the commands that print them.
import { compareOids, formatOid, type Oid, OidFormatter, startsWith } from "../agent/ber/oid.js";
import { Tag } from "../agent/ber/tag.js";
import type { Value } from "../agent/ber/value.js";
import type { Varbind } from "../agent/message/pdu.js";
import type { Definition, NameLibrary } from "../codegen/render/definitions.js";
import { IndexFormatter } from "../codegen/render/index-formatter.js";
import { isNumericIndex } from "../codegen/render/indexes.js";
import { formatHex } from "../codegen/render/octets.js";
import { fullTextOf } from "../codegen/render/show-value.js";
import { Translator } from "../codegen/render/translator.js";
import { withoutControls } from "../support/one-line.js";

const QUALIFIED = { qualified: true };

/** A walk gives many instances of each node in a row, and often with one value, so both are kept. */
export class VarbindFormatter {
  readonly #translator: Translator;
  /** The node of the last varbind. */
  #definition: Definition | undefined;
  /** A subtree in which every OID belongs to that node. */
  #scope: Oid | undefined;
  #nameInstance = this.#namerFor(undefined);
  #indexes: IndexFormatter | undefined;
  /** The last value of that node, and the end of its line. */
  #value: Value | undefined;
  #valueText = "";

  constructor(private readonly library: NameLibrary) {
    this.#translator = new Translator(library);
  }

  readonly name = (oid: Oid): string => this.#translator.formatOid(oid, QUALIFIED);

  text({ oid, value }: Varbind): string {
    if (!this.#scope || !startsWith(oid, this.#scope)) this.#moveTo(oid);
    if (!this.#value || !isRepeat(value, this.#value)) {
      const text = withoutControls(fullTextOf(value, this.#definition, this.name));
      this.#value = value;
      this.#valueText = ` = ${text || '""'}`;
    }
    return this.#nameInstance(oid) + this.#valueText;
  }

  /** For JSON. */
  object({ oid, value: sent }: Varbind): object {
    const { type, value, label, fullText } = this.#translator.showValue(oid, sent, QUALIFIED);
    const name = this.name(oid);
    const hex = sent.data instanceof Uint8Array ? formatHex(sent.data, "") : undefined;
    return { oid: formatOid(oid), name, type, value, label, hex, text: fullText };
  }

  #moveTo(oid: Oid): void {
    const definition = this.#translator.definitionAt(oid);
    this.#scope = definition?.kind === "column" ? definition.oid : this.library.leafOf?.(oid);
    if (definition === this.#definition) return;
    this.#definition = definition;
    this.#nameInstance = this.#namerFor(definition);
    this.#value = undefined;
  }

  #namerFor(definition: Definition | undefined): (oid: Oid) => string {
    if (definition?.uniqueBy === "number") return (oid) => withoutControls(this.name(oid));
    const { oid = [], index = [] } = definition ?? {};
    const head = definition ? this.name(oid) : "";
    const formatter = isNumericIndex(index)
      ? new OidFormatter(head, oid.length)
      : (this.#indexes = new IndexFormatter(head, oid, index, this.#indexes));
    // V8 does not inline a bound method, so it need not compile `text` again for each kind of index.
    return formatter.format.bind(formatter);
  }
}

/** Octets are not compared, as strings seldom repeat. */
function isRepeat(value: Value, last: Value): boolean {
  if (value.tag !== last.tag) return false;
  if (value.tag === Tag.Oid) return compareOids(value.data, last.data as Oid) === 0;
  return value.data === last.data;
}
