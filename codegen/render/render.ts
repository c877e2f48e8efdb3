// The rendering functions of `mibwright/codegen`.
import type { Value } from "../../agent/ber/value.js";
import { TAG_OF_TYPE } from "../../agent/handlers/values/base-values.js";
import { namedType } from "../model/base-types.js";
import type { MibLibrary } from "../model/library.js";
import type { MibNode, MibType, ExactInteger } from "../model/model.js";
import { arcsOf } from "../model/oid.js";
import { formatBits } from "./numbers.js";
import { formatHex } from "./octets.js";
import { showValue } from "./show-value.js";
import { Translator } from "./translator.js";

/** Options of the `render` functions. */
export interface RenderOptions {
  /** With `false`, OIDs, labels and bits stay numbers. */
  readonly names?: boolean | undefined;
  /** With `true`, a name has its module before it: `IF-MIB::ifIndex`. */
  readonly qualified?: boolean | undefined;
  /** With `false`, an instance stays numbers where its index has labels or strings. */
  readonly indexes?: boolean | undefined;
  /** With `false`, DISPLAY-HINT is not applied. */
  readonly hints?: boolean | undefined;
  /** With `false`, octets are shown in hex even if they are all text. */
  readonly printable?: boolean | undefined;
}

const UNKNOWN = "<unknown>";

/** A node's name, or its OID. */
export function renderNode(
  node: MibNode | undefined,
  { names = true, qualified }: RenderOptions = {},
): string {
  if (!node) return UNKNOWN;
  return !names ? node.oid : qualified ? `${node.module}::${node.name}` : node.name;
}

/** A type that is restricted in place has the name of the type that it restricts. */
export function renderType(type: MibType | undefined, { qualified }: RenderOptions = {}): string {
  if (!type) return UNKNOWN;
  const { name = UNKNOWN, module } = namedType(type);
  return qualified && module ? `${module}::${name}` : name;
}

/** An OID as a name with its index. */
export function renderOid(
  library: MibLibrary,
  oid: string | readonly number[],
  options: RenderOptions = {},
): string {
  const arcs = typeof oid === "string" ? arcsOf(oid.replace(/^\./, "")) : oid;
  return options.names === false
    ? arcs.join(".")
    : new Translator(library).formatOid(arcs, options);
}

/** A value is a number, octets (also of BITS and IpAddress), or an OID in dotted form. */
export function renderValue(
  library: MibLibrary,
  value: ExactInteger | Uint8Array | string,
  type?: MibType,
  options: RenderOptions = {},
): string {
  if (typeof value === "string") return renderOid(library, value, options);
  const { names = true, hints = true, printable = true } = options;
  const hint = hints ? type?.hint : undefined;
  const labels = names ? type?.labels : undefined;
  const isOctets = typeof value === "object";
  const isAddress = type?.base === "IpAddress" && isOctets && value.length === 4;
  const base = !isOctets ? "Integer32" : isAddress ? "IpAddress" : "OctetString";
  if (isOctets && type?.base === "Bits") return formatBits(value, labels);
  if (base === "OctetString" && !printable && !hint) return formatHex(value as Uint8Array);
  // Without hints, a type's name must not imply one either.
  const named = hints ? {} : { name: undefined, parent: undefined };
  const syntax = { type: type && ({ ...type, ...named, base, hint, labels } as const) };
  const data = isOctets || !Number.isSafeInteger(Number(value)) ? value : Number(value);
  const shown = showValue({ tag: TAG_OF_TYPE[base], data } as Value, syntax, String);
  return isOctets ? String(shown.value) : shown.fullText;
}

/** The dotted OID of `IF-MIB::ifDescr.3`, `ifDescr.3`, `iso.3.6` or `.1.3.6`. Throws if it has none. */
export function parseOid(library: MibLibrary, text: string): string {
  return new Translator(library).parseSubtree(text).join(".");
}
