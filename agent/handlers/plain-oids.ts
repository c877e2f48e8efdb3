// Variables that have no MIB. Each is given by its full OID and its base type.
import { atPlace, InputError, messageOf } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { formatOid, type Oid, parseOid } from "../ber/oid.js";
import type { Value } from "../ber/value.js";
import type { BaseType, Mib, ObjectDescriptor } from "../base/descriptor.js";
import type { Varbind } from "../message/pdu.js";
import type { LiveScalar } from "./data/handlers.js";
import {
  TAG_OF_TYPE,
  typedHexOctets,
  valueFromOctets,
  valueFromPlain,
} from "./values/base-values.js";
import { MibObject } from "./values/mib-object.js";

/** A fixed value with its type, as in a lab's overrides. */
export type FixedOid = { readonly type: BaseType } & (
  { readonly value: string | number | bigint | Uint8Array } | { readonly hex: string }
);

type ValueOfType<Type> = Type extends "OctetString" | "Opaque" | "Bits"
  ? Uint8Array | string
  : Type extends "IpAddress" | "ObjectIdentifier"
    ? string
    : Type extends "Counter64"
      ? bigint | number
      : number;

type LiveOid = {
  [Type in BaseType]: { readonly type: Type } & LiveScalar<ValueOfType<Type>>;
}[BaseType];

export type OidHandlers = Readonly<Record<string, FixedOid | LiveOid>>;

interface Entry {
  readonly oid: Oid;
  readonly type: BaseType;
  readonly rest: Readonly<Record<string, unknown>>;
}

/** Reads each entry, and names its OID in any error. */
function mapEntries<Result>(given: unknown, convert: (entry: Entry) => Result): Result[] {
  if (typeof given !== "object" || given === null) {
    throw new InputError("expected an object whose keys are OIDs");
  }
  return Object.entries(given).map(([key, entry]) =>
    atPlace(key, () => {
      const { type, ...rest } = Object(entry) as Record<string, unknown>;
      try {
        return convert({ oid: parseOid(key), type: baseType(type), rest });
      } catch (cause) {
        throw new InputError(messageOf(cause), { cause });
      }
    }),
  );
}

function baseType(given: unknown): BaseType {
  const types = Object.keys(TAG_OF_TYPE) as BaseType[];
  if (types.includes(given as BaseType)) return given as BaseType;
  const advice = typeof given === "string" && didYouMean(given, types);
  throw new RangeError(`its type must be one of ${types.join(", ")}${advice || ""}`);
}

function fixedValue({ type, rest }: Entry): Value {
  const keys = Object.keys(rest).filter((key) => rest[key] !== undefined);
  const tag = TAG_OF_TYPE[type];
  if (keys.join() === "value") return valueFromPlain(tag, rest.value);
  if (keys.join() === "hex") return valueFromOctets(tag, typedHexOctets(String(rest.hex)));
  throw new RangeError(
    `expected value or hex beside type, and got ${keys.join(", ") || "neither"}`,
  );
}

export function varbindsOf(given: unknown): Varbind[] {
  return mapEntries(given, (entry) => ({ oid: entry.oid, value: fixedValue(entry) }));
}

/** The variables as the scalars of a module with no name, which is then served as any other. */
export function moduleOfOids(given: unknown): { mib: Mib; handlers: object } {
  const scalars: Record<string, ObjectDescriptor> = {};
  const handlers: Record<string, unknown> = {};
  mapEntries(given, (entry) => {
    const { type, rest } = entry;
    const oid = formatOid(entry.oid);
    if (oid in scalars) throw new RangeError("it is given twice");
    const descriptor = (scalars[oid] = {
      oid,
      isInstance: true,
      // With no labels, BITS are just octets.
      type: type === "Bits" ? "OctetString" : type,
      access: rest.get && rest.set ? "read-write" : "read-only",
    });
    handlers[oid] = rest.get
      ? rest
      : { value: new MibObject(oid, descriptor).check(fixedValue(entry)), persist: "none" };
  });
  const mib = { format: 1, name: "", nodes: {}, scalars, tables: {}, notifications: {} } as const;
  return { mib, handlers };
}
