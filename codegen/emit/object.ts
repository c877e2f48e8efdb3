// One object's descriptor, from its type.
import type { Access, Bounds, ObjectDescriptor } from "../../agent/base/descriptor.js";
import {
  derivesFrom,
  effectiveRanges,
  isCounter,
  isInteger,
  isSigned64,
  lineage,
  ownRestriction,
  servedRanges,
  SIZE_LIMIT,
  VALUE_LIMITS,
  within,
} from "../model/base-types.js";
import type { MibAccess, MibNode, MibType } from "../model/model.js";
import { decimalsOf } from "../render/hints.js";

type Labels = Readonly<Record<string, number>>;

const TEXT_HINT = /^(?:\d+[at])+$/;

/** The labels that the engine's rules are written for. A type may have fewer, but not the first. */
const ROLES = {
  RowStatus: ["active", "notInService", "notReady", "createAndGo", "createAndWait", "destroy"],
  EntryStatus: ["valid", "createRequest", "underCreation", "invalid"],
  StorageType: ["other", "volatile", "nonVolatile", "permanent", "readOnly"],
} as const;

export function describeObject(
  node: Pick<MibNode, "oid" | "access" | "defval" | "description"> & { readonly name?: string },
  type: MibType,
): ObjectDescriptor {
  const { oid, access, defval } = node;
  const labels = labelsOf(type);
  const value = defval?.value;
  const isLost =
    typeof value === "bigint" ||
    (labels && typeof value === "string" && !Object.hasOwn(labels, value));
  const isUnlabelledBits = type.base === "Bits" && !labels;
  const fields: ObjectDescriptor = {
    oid,
    access: accessOf(access),
    type: isUnlabelledBits ? "OctetString" : type.base!,
    form: formOf(type, labels),
    decimals: labels ? undefined : decimalPlaces(type),
    role: roleOf(type, labels),
    isTimeStamp: isTimeStamp(type, node.name, node.description) || undefined,
    range: labels || isCounter(type.base) ? undefined : boundsOf(type, "ranges"),
    size: boundsOf(type, "sizes"),
    labels,
    defval: isLost ? undefined : value,
  };
  return withoutUndefined(fields);
}

export function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  const defined = {} as Fields;
  for (const key in fields) if (fields[key] !== undefined) defined[key] = fields[key];
  return defined;
}

function accessOf(access: MibAccess = "read-only"): Access {
  return access === "not-implemented" ? "not-accessible" : access;
}

export const isWritable = ({ access }: ObjectDescriptor): boolean =>
  access === "read-write" || access === "read-create" || access === "write-only";

export const isServed = (object: ObjectDescriptor): boolean =>
  object.access === "read-only" || isWritable(object);

function boundsOf(type: MibType, key: "ranges" | "sizes"): Bounds[] | undefined {
  if (!type[key]) return undefined;
  const bounds = key === "ranges" ? servedRanges(type) : effectiveRanges(type, key);
  const whole = key === "sizes" ? SIZE_LIMIT : VALUE_LIMITS[type.base!];
  if (!bounds || (bounds[0]![0] === whole![0] && bounds[0]![1] === whole![1])) return undefined;
  return bounds.map(([min, max]) => [Number(min), Number(max)]);
}

function labelsOf(type: MibType): Labels | undefined {
  if (!type.labels || isCounter(type.base)) return undefined;
  const ranges = ownRestriction(type, "labels") ? undefined : ownRestriction(type, "ranges");
  const allowed = type.labels.filter(({ value }) => !ranges || within(value, ranges));
  const labels = new Map<string, number>();
  for (const { name, value } of allowed.length > 0 ? allowed : type.labels) {
    labels.set((labels.get(name) ?? value) === value ? name : `${name}_${value}`, value);
  }
  return Object.fromEntries(labels);
}

function decimalPlaces({ base, hint }: MibType): number | undefined {
  const places = isInteger(base) ? decimalsOf(hint?.trim()) : 0;
  return places > 0 && places < 100 ? places : undefined;
}

/** With its tag and length, a float in an Opaque has 7 octets, and a double 11. */
function floatFormOf(type: MibType): ObjectDescriptor["form"] {
  const sizes = effectiveRanges(type, "sizes")!;
  const names = [...lineage(type)].map(({ name }) => name).join();
  if (sizes.flat().every((size) => size === 7)) return "float";
  if (/double|float64/i.test(names) && within(11, sizes)) return "double";
  if (!/float|real(?![a-z])/i.test(names)) return undefined;
  return within(7, sizes) ? "float" : within(11, sizes) ? "double" : undefined;
}

function formOf(type: MibType, labels: Labels | undefined): ObjectDescriptor["form"] {
  if (type.base === "IpAddress")
    return derivesFrom(type, "NetworkAddress") ? "networkAddress" : undefined;
  if (type.base === "Integer32" && derivesFrom(type, "TruthValue")) {
    return Object.keys(labels ?? {})
      .sort()
      .join() === "false,true"
      ? "boolean"
      : undefined;
  }
  if (isSigned64(type)) return "signed";
  if (type.base === "Opaque") return floatFormOf(type);
  if (type.base !== "OctetString") return undefined;
  if (derivesFrom(type, "MacAddress", "PhysAddress")) return "mac";
  if (derivesFrom(type, "DisplayString", "SnmpAdminString", "OwnerString")) return "text";
  if (TEXT_HINT.test(type.hint ?? "")) return "text";
  // `Describer` changes this if it finds an InetAddressType for the object.
  if (derivesFrom(type, "InetAddress")) return "bareInetAddress";
  const sizes = effectiveRanges(type, "sizes")!;
  return derivesFrom(type, "DateAndTime") && (within(8, sizes) || within(11, sizes))
    ? "date"
    : undefined;
}

/** Modules older than the TimeStamp convention mark one by its name or its description. */
function isTimeStamp(type: MibType, name = "", description = ""): boolean {
  if (type.base !== "TimeTicks") return false;
  for (let each: MibType | undefined = type; each; each = each.parent) {
    if (each.name?.endsWith("TimeStamp")) return true;
  }
  return name.endsWith("LastChange") || /^\s*the\s+value\s+of\s+sysUpTime\b/i.test(description);
}

function roleOf(type: MibType, labels: Labels | undefined): ObjectDescriptor["role"] {
  if (type.base !== "Integer32") return undefined;
  if (!labels) return derivesFrom(type, "TestAndIncr") ? "TestAndIncr" : undefined;
  return (["RowStatus", "EntryStatus", "StorageType"] as const).find((role) => {
    const standard: readonly string[] = ROLES[role];
    const fit = Object.entries(labels).every(([name, value]) => standard[value - 1] === name);
    return (
      derivesFrom(type, role) &&
      fit &&
      (role === "StorageType" || Object.hasOwn(labels, standard[0]!))
    );
  });
}
