// The varbinds of a notification that the console sends.
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { GivenValue } from "../../simulator/base/public.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";

/** One object of a notification's definition. */
export interface DefinedObject {
  readonly oid: Oid;
  /** These two are used if neither the device's modules nor its values have the object. */
  readonly instance: Oid;
  readonly blank: Value;
}

export interface NotificationOrder {
  readonly oid: Oid;
  readonly objects: readonly DefinedObject[];
  readonly row?: Oid | undefined;
  readonly values?: Readonly<Record<string, GivenValue>> | undefined;
  /** They replace the varbinds of their objects. */
  readonly typed?: readonly Varbind[];
}

/** The console also offers the notifications of imported modules, which the device does not know. */
export function prepareNotification(
  device: SimulatedDevice,
  context: string,
  { oid, objects, row, values = {}, typed = [] }: NotificationOrder,
): Notification {
  const variables = device.variablesOf(context);
  const prepared = device.prepareNotification(formatOid(oid), values, { context, instance: row })();
  const [own, given] = [[...prepared.varbinds], [...typed]];
  const take = (list: Varbind[], object: Oid): Varbind | undefined => {
    const at = list.findIndex((varbind) => startsWith(varbind.oid, object));
    return at < 0 ? undefined : list.splice(at, 1)[0];
  };
  const read = ({ oid: object, instance, blank }: DefinedObject): Varbind => {
    const first = row ? undefined : variables.peekAfter(object);
    if (first && startsWith(first.oid, object)) return first;
    const oid = [...object, ...instance];
    return { oid, value: variables.peek(oid) ?? blank };
  };
  const varbinds = objects.map((object) => {
    const found = take(own, object.oid);
    return take(given, object.oid) ?? found ?? read(object);
  });
  return { ...prepared, varbinds: [...varbinds, ...own, ...given] };
}
