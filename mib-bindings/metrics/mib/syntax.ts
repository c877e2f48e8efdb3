// The SMI type of each object: as the MIB file names it, and as the engine's descriptor has it.
import type { Bounds, ObjectDescriptor } from "../../../agent/base/descriptor.js";
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import { SEVERITIES } from "./entry.js";
import { type Leaf, MAX_LABEL_SIZE, MAX_SHORT_TEXT, type ValueLeaf } from "./layout.js";
import { capitalized, enumerationLabels } from "./names.js";

export interface Syntax {
  readonly name: string;
  /** What follows the name in a SYNTAX clause: a size, a range or labels. */
  readonly refinement?: string;
  readonly descriptor: Omit<ObjectDescriptor, "oid" | "access">;
}

export const MAX_UNSIGNED = 2 ** 32 - 1;

const text = (size: number) => ({ type: "OctetString", form: "text", size: [[0, size]] }) as const;

/** `prefix` is that of the module, whose own textual conventions begin with it. */
export function syntaxOf(leaf: Leaf, prefix: string): Syntax {
  const own = capitalized(prefix);
  switch (leaf.form) {
    case "key": {
      const refinement = `(SIZE (0..${leaf.size}))`;
      return { name: `${own}Label`, refinement, descriptor: text(leaf.size) };
    }
    case "label":
    case "text":
      return { name: `${own}Label`, descriptor: text(MAX_LABEL_SIZE) };
    case "shortText":
      return { name: `${own}MIBText`, descriptor: text(MAX_SHORT_TEXT) };
    case "digits":
      return { name: "DisplayString", descriptor: text(255) };
    case "counter":
    case "wide":
      return { name: "Counter64", descriptor: { type: "Counter64" } };
    case "integer":
      return integerSyntax(leaf, leaf.decimals > 0 ? `${own}Decimal${leaf.decimals}` : "Integer32");
    case "count":
      return { name: "Gauge32", descriptor: { type: "Gauge32" } };
    case "serial": {
      const refinement = leaf.role === "index" ? `(1..${MAX_UNSIGNED})` : undefined;
      return { name: "Unsigned32", refinement, descriptor: { type: "Unsigned32" } };
    }
    case "boolean": {
      const labels = { true: 1, false: 2 };
      return { name: "TruthValue", descriptor: { type: "Integer32", form: "boolean", labels } };
    }
    case "enum":
      return enumerationSyntax(leaf.entry.attributes.values ?? [], leaf.entry.attributes.unused);
    case "severity":
      return enumerationSyntax(SEVERITIES);
    case "date":
      return { name: "DateAndTime", descriptor: { type: "OctetString", form: "date" } };
    case "duration":
      return { name: "TimeTicks", descriptor: { type: "TimeTicks" } };
    case "ipAddress":
      return { name: "IpAddress", descriptor: { type: "IpAddress" } };
    case "inetAddressType": {
      const labels = { ipv4: 1, ipv6: 2 };
      return { name: "InetAddressType", descriptor: { type: "Integer32", labels } };
    }
    case "inetAddress":
      return { name: "InetAddress", descriptor: { type: "OctetString", form: "bareInetAddress" } };
  }
}

function integerSyntax({ entry, decimals }: ValueLeaf, name: string): Syntax {
  const { min, max } = entry.attributes;
  if (min === undefined && max === undefined) return { name, descriptor: { type: "Integer32" } };
  const scaled = (bound: number): number =>
    Math.min(Math.max(Math.round(bound * 10 ** decimals), -MAX_INTEGER - 1), MAX_INTEGER);
  const range: Bounds = [scaled(min ?? -Infinity), scaled(max ?? Infinity)];
  const refinement = `(${[...new Set(range)].join("..")})`;
  return { name, refinement, descriptor: { type: "Integer32", range: [range] } };
}

/** The descriptor has the program's own labels, and only those that are still in use. */
function enumerationSyntax(values: readonly string[], unused: readonly string[] = []): Syntax {
  const items = enumerationLabels(values).map((label, at) => `${label}(${at + 1})`);
  const used = values.flatMap((label, at) => (unused.includes(label) ? [] : [[label, at + 1]]));
  return {
    name: "INTEGER",
    refinement: `{\n${items.map((item) => " ".repeat(20) + item).join(",\n")}\n${" ".repeat(16)}}`,
    descriptor: { type: "Integer32", labels: Object.fromEntries(used) as Record<string, number> },
  };
}
