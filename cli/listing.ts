// A device's values as `walk` and `get` print them.
import { isUtf8 } from "node:buffer";
import { Option } from "commander";
import { formatOid } from "../agent/ber/oid.js";
import { Tag } from "../agent/ber/tag.js";
import type { Value } from "../agent/ber/value.js";
import { asBuffer, TAG_OF_TYPE } from "../agent/handlers/values/base-values.js";
import { numberInOpaque } from "../agent/handlers/values/opaque.js";
import type { Varbind } from "../agent/message/pdu.js";
import type { MibLibrary } from "../codegen/model/library.js";
import type { MibType } from "../codegen/model/model.js";
import { renderOid, renderValue } from "../codegen/render/render.js";
import { withoutControls } from "../support/one-line.js";
import { print } from "./output.js";

export interface ListingOptions {
  format: "text" | "json";
}

interface Shown {
  readonly oid: string;
  readonly name: string;
  readonly type: string;
  readonly value: number | string | null;
  readonly label?: string;
  readonly hex?: string;
  /** With its label, hint and units. */
  readonly text: string;
}

/** Of two types that travel alike, the one that the tag is named after. */
const TYPE_NAMES = new Map<number, string>(
  Object.entries(TAG_OF_TYPE)
    .filter(([name]) => name !== "Unsigned32" && name !== "Bits")
    .map(([name, tag]) => [tag, name]),
);
const QUALIFIED = { qualified: true };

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
    const shown = varbinds.map((varbind) => show(this.library, varbind));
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

function show(library: MibLibrary, { oid, value: sent }: Varbind): Shown {
  const node = library.nodeAt(oid);
  // A device may disagree with the MIB, whose labels and hints then mean nothing.
  const known = node?.type?.base && TAG_OF_TYPE[node.type.base] === sent.tag ? node : undefined;
  const value = withoutFalseSign(sent, known?.type);
  const text = textOf(library, value, known?.type);
  const { data } = value;
  const isNumber = typeof data === "number" || typeof data === "bigint";
  return {
    oid: formatOid(oid),
    name: renderOid(library, oid, QUALIFIED),
    type: TYPE_NAMES.get(value.tag) ?? "Null",
    // A double would lose a Counter64's last digits.
    value: typeof data === "number" || data === null ? data : plainValue(value, text),
    label: known?.type?.labels?.find((label) => label.value === data)?.name,
    hex: data instanceof Uint8Array ? asBuffer(data).toString("hex") : undefined,
    text: isNumber && known?.units && value.tag !== Tag.TimeTicks ? `${text} ${known.units}` : text,
  };
}

/** The upper half of a vendor's `INTEGER (0..4294967295)` reads as negative in 32 bits. */
function withoutFalseSign(value: Value, type: MibType | undefined): Value {
  if (value.tag !== Tag.Integer || value.data >= 0) return value;
  const allows = (number: number): boolean =>
    !!type?.ranges?.some(([min, max]) => number >= min && number <= max);
  const unsigned = value.data >>> 0;
  return allows(unsigned) && !allows(value.data) ? { tag: value.tag, data: unsigned } : value;
}

function plainValue(value: Value, rendered: string): number | string {
  const inner = value.tag === Tag.Opaque ? numberInOpaque(value.data) : undefined;
  if (typeof inner === "number" && Number.isFinite(inner)) return inner;
  if (value.tag === Tag.Oid) return formatOid(value.data);
  return value.tag === Tag.Counter64 ? String(value.data) : rendered;
}

function textOf(library: MibLibrary, value: Value, type: MibType | undefined): string {
  if (value.data === null) return "NULL";
  if (value.tag === Tag.Oid) return renderOid(library, value.data, QUALIFIED);
  if (value.tag === Tag.IpAddress) return value.data.join(".");
  if (value.tag === Tag.TimeTicks) return `${value.data} (${duration(value.data)})`;
  if (value.tag === Tag.Opaque) {
    return (
      numberInOpaque(value.data)?.toString() ??
      renderValue(library, value.data, undefined, { printable: false })
    );
  }
  const isFreeText = value.tag === Tag.OctetString && !type?.hint && type?.base !== "Bits";
  return (isFreeText && prose(asBuffer(value.data))) || renderValue(library, value.data, type);
}

/** Text of several lines is still text, and many devices end theirs as C does. */
function prose(octets: Buffer): string | undefined {
  const text = isUtf8(octets) ? octets.toString() : "";
  return /^\P{C}{4}[\P{C}\t\r\n]*\0?$/u.test(text) ? text : undefined;
}

function duration(ticks: number): string {
  const days = Math.floor(ticks / 8_640_000);
  return `${days > 0 ? `${days}d ` : ""}${new Date(ticks * 10).toISOString().slice(11, 22)}`;
}
