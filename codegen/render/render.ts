// OIDs, values, nodes and types as text, and OIDs back from it.
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { bitsOf, namedType } from "../model/base-types.js";
import type { MibLibrary } from "../model/library.js";
import type { MibNode, MibType, Whole } from "../model/model.js";
import { arcsOf, MAX_ARC, MAX_ARCS, ROOTS } from "../model/oid.js";
import { formatInteger, formatOctets } from "./hints.js";
import { printableText, readIndex, spellIndex } from "./indexes.js";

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

const rowOf = (library: MibLibrary, node: MibNode | undefined) =>
  node?.kind === "column" ? library.parent(node) : undefined;

export function renderOid(
  library: MibLibrary,
  oid: string | readonly number[],
  options: RenderOptions = {},
): string {
  const arcs = typeof oid === "string" ? arcsOf(oid.replace(/^\./, "")) : oid;
  const node = options.names === false ? undefined : library.nodeAt(arcs);
  if (!node) return arcs.join(".");
  const instance = arcs.slice(arcsOf(node.oid).length);
  const row = options.indexes === false ? undefined : rowOf(library, node);
  return [renderNode(node, options), ...(row ? spellIndex(row, instance) : instance)].join(".");
}

/** A value is a number, octets (also of BITS and IpAddress), or an OID in dotted form. */
export function renderValue(
  library: MibLibrary,
  value: Whole | Uint8Array | string,
  type?: MibType,
  options: RenderOptions = {},
): string {
  if (typeof value === "string") return renderOid(library, value, options);
  const hint = options.hints === false ? undefined : type?.hint;
  const labels = options.names === false ? undefined : type?.labels;
  if (typeof value !== "object") {
    const label = labels?.find((each) => each.value === Number(value));
    return label ? `${label.name}(${value})` : (formatInteger(hint ?? "d", value) ?? String(value));
  }
  if (type?.base === "IpAddress" && value.length === 4) return value.join(".");
  if (type?.base === "Bits") {
    const names = new Map(labels?.map((label) => [label.value, `${label.name}(${label.value})`]));
    return bitsOf(value)
      .map((bit) => names.get(bit) ?? bit)
      .join(" ");
  }
  const text = hint === undefined ? undefined : formatOctets(hint, value);
  const hex = () =>
    Buffer.from(value)
      .toString("hex")
      .replace(/..(?!$)/g, "$& ");
  return text ?? (options.printable === false ? undefined : printableText(value)) ?? hex();
}

const PART = /\.(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^.'"]+)/gsy;

/** The dotted OID of `IF-MIB::ifDescr.3`, `ifDescr.3`, `iso.3.6` or `.1.3.6`. Throws if it has none. */
export function parseOid(library: MibLibrary, text: string): string {
  const [, module, path = ""] = /^(?:([\w.-]+)::)?\.?(.*)$/s.exec(text.trim())!;
  const matches = `.${path}`.match(PART) ?? [];
  if (matches.join("") !== `.${path}`)
    throw new InputError(`${JSON.stringify(text)} is not a name or an OID`);
  const [first = "", ...rest] = matches.map((part) => part.slice(1));
  let oid = /^\d+$/.test(first)
    ? first
    : (ROOTS.get(first) ?? nodeNamed(library, first, module).oid);
  // Names may go on down the tree, as in `system.sysDescr.0`.
  for (
    let next;
    (next = library.node(rest[0] ?? "")) && next.name === rest[0] && next.oid.startsWith(`${oid}.`);
    rest.shift()
  )
    oid = next.oid;
  const node = library.nodeAt(oid, module);
  const arcs = [
    ...arcsOf(oid),
    ...readIndex(node?.oid === oid ? rowOf(library, node) : undefined, rest),
  ];
  if (arcs.length > MAX_ARCS || arcs.some((arc) => arc < 0 || arc > MAX_ARC)) {
    throw new InputError(`an OID has at most ${MAX_ARCS} numbers, each from 0 to ${MAX_ARC}`);
  }
  return arcs.join(".");
}

function nodeNamed(library: MibLibrary, name: string, module: string | undefined): MibNode {
  const node = library.node(name, module);
  if (node) return node;
  if (module !== undefined && !library.module(module))
    throw new InputError(`the module ${module} is not loaded`);
  const hint = didYouMean(
    name,
    [...library.nodes({ module })].map((each) => each.name),
  );
  throw new InputError(
    `${module ?? "no loaded module"} ${module ? "does not define" : "defines"} ${name}${hint}`,
  );
}
