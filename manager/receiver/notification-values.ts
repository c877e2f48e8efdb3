// A notification's varbinds as values by name: the reverse of `ModuleShape.notification`.
import type { NotificationDescriptor, NotificationObject } from "../../agent/base/descriptor.js";
import { startsWith } from "../../agent/ber/oid.js";
import type { ModuleShape } from "../../agent/handlers/module-shape.js";
import { RowIndex } from "../../agent/handlers/tables/row-index.js";
import type { Row } from "../../agent/handlers/values/codec.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { decodeIndex, decodeValue } from "../decode.js";

interface Match {
  readonly object: MibObject;
  readonly varbind: Varbind;
  /** The index columns in the varbind's OID. */
  readonly index: Row;
  /** Empty, or `_2` for an object that the notification lists for the second time. */
  readonly suffix: string;
}

/** Objects are found by their OIDs, because devices reorder them and leave some out. */
export function valuesOf(
  shape: ModuleShape,
  { objects }: NotificationDescriptor,
  varbinds: readonly Varbind[],
): Row {
  const matches = matchObjects(shape, objects, varbinds);
  const values: Record<string, unknown> = {};
  for (const { index, suffix } of matches) {
    for (const [name, value] of Object.entries(index)) {
      if (!Object.hasOwn(values, name + suffix)) values[name + suffix] = value;
    }
  }
  // An InetAddress needs its InetAddressType, which may come after it.
  const needsType = ({ object }: Match): number => Number(!!object.descriptor.addressType);
  for (const { object, varbind, suffix } of matches.sort((a, b) => needsType(a) - needsType(b))) {
    const { addressType } = object.descriptor;
    const row = addressType && {
      [addressType]: values[addressType + suffix] ?? values[addressType],
    };
    const value = decodeValue(object, varbind.value, row || undefined);
    if (value !== undefined) values[object.name + suffix] = value;
  }
  return values;
}

function matchObjects(
  shape: ModuleShape,
  objects: readonly NotificationObject[],
  varbinds: readonly Varbind[],
): Match[] {
  const unmatched = [...varbinds];
  const occurrences = new Map<string, number>();
  return objects.flatMap(({ name, index: columns, implied = false }) => {
    const object = shape.object(name);
    const occurrence = (occurrences.get(name) ?? 0) + 1;
    occurrences.set(name, occurrence);
    const at = unmatched.findIndex(({ oid }) => startsWith(oid, object.oid));
    if (at < 0) return [];
    const varbind = unmatched.splice(at, 1)[0]!;
    const { length } = object.oid;
    const rowIndex =
      columns &&
      new RowIndex(
        columns.map((each) => shape.object(each)),
        implied,
        length,
      );
    const index = (rowIndex && decodeIndex(rowIndex, varbind.oid.slice(length))) ?? {};
    return { object, varbind, index, suffix: occurrence === 1 ? "" : `_${occurrence}` };
  });
}
