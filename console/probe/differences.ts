// How a device now differs from what its lab file starts.
import { compareOids, type Oid, parseOid } from "../../agent/ber/oid.js";
import { isException, NO_SUCH_INSTANCE } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { SourceContent } from "../../simulator/base/source.js";
import { toBerHex } from "../../simulator/base/values.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { Variables } from "../../simulator/device/variables.js";
import type { Activity } from "../base/changes.js";
import { copyVarbind } from "../base/varbinds.js";
import { restOf } from "./activities.js";
import { findChanges } from "./device-changes.js";

export interface ChangedValue extends Varbind {
  readonly context: string;
}

export interface Differences {
  readonly device: number;
  readonly isRemoved: boolean;
  /** In the order in which they apply. A removed variable or subtree has an exception as its value. */
  readonly values: readonly ChangedValue[];
  readonly begun: readonly Activity[];
  readonly ended: readonly Activity[];
}

/** Undefined if there are none. */
export function differencesOf(device: SimulatedDevice): Differences | undefined {
  const changes = findChanges(device);
  const values: ChangedValue[] = [];
  const [begun, ended]: [Activity[], Activity[]] = [[], []];
  const addValue = (context: string, varbind: Varbind): void => {
    values.push({ ...copyVarbind(varbind), context });
  };
  for (const { id, change, effect } of changes?.list() ?? []) {
    if (!effect.isInForce) continue;
    if (change.type === "end") ended.push(change);
    else if (change.type === "value" && change.ber === undefined)
      addValue(change.context, { oid: parseOid(change.oid), value: NO_SUCH_INSTANCE });
    else if (change.type === "begin" && "behaviour" in change) begun.push(change);
    else if (change.type === "begin") {
      const fault = restOf(change.fault, Math.max(Date.now() - id, 0));
      if (fault) begun.push({ fault });
    }
  }
  for (const variables of device.runtime.contexts.opened()) {
    const own = variables.overlay.ownVariables().filter(({ isWritten }) => isWritten);
    for (const varbind of [...writtenToSource(device, variables), ...own])
      addValue(variables.context, varbind);
  }
  const isRemoved = changes?.isRemoved ?? false;
  if (!isRemoved && values.length + begun.length + ended.length === 0) return undefined;
  return { device: device.number, isRemoved, values, begun, ended };
}

/** MIB modules keep managers' writes in tables of their own, so these are compared with new ones. */
function writtenToSource({ runtime }: SimulatedDevice, variables: Variables): Varbind[] {
  const { overlay, writer, context } = variables;
  const { engine, model, settings } = runtime;
  const source = model.sources.find(context);
  if (!source || !overlay.content.writer || !(writer.hasWrittenToSource || engine.store)) return [];
  const opened = source.open(engine, context, variables);
  const original = settings.withIdentity?.(opened, context) ?? opened;
  const berAt = (content: SourceContent, oid: Oid): string | undefined => {
    const value = content.find(oid)?.value;
    return value && !isException(value) ? toBerHex(value) : undefined;
  };
  const changed = [...variablesIn(overlay.content)].filter(
    ({ oid, value }) => berAt(original, oid) !== toBerHex(value),
  );
  const removed = [...variablesIn(original)]
    .filter(({ oid }) => berAt(overlay.content, oid) === undefined)
    .map(({ oid }) => ({ oid, value: NO_SUCH_INSTANCE }));
  return [...changed, ...removed]
    .filter(({ oid }) => !overlay.own(oid) && !overlay.isRemoved(oid))
    .sort((a, b) => compareOids(a.oid, b.oid));
}

function* variablesIn(content: SourceContent): Iterable<Varbind> {
  for (let found = content.after([]); found; found = content.after(found.oid)) yield found;
}
