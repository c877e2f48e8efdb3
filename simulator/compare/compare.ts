// Compares two recordings in one pass, and groups their differences by MIB object.
import { compareOids, formatOid, type Oid } from "../../agent/ber/oid.js";
import { isException, type Value } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Translator } from "../../codegen/render/translator.js";
import { secretAround } from "../../manager/secrets.js";
import type { Recording } from "../recording/recording.js";
import { isCounterOrTime } from "./moving.js";

export interface ShownValue {
  readonly type: string;
  /** With its label, display hint and units. Absent if it may be a secret. */
  readonly text?: string;
}

export interface InstanceChange {
  readonly change: "added" | "removed" | "type" | "value";
  /** The name and OID of a secret end in `.*`, since its index may spell a community. */
  readonly name: string;
  readonly oid: string;
  readonly old?: ShownValue | undefined;
  readonly new?: ShownValue | undefined;
}

export interface ObjectChanges {
  readonly name: string;
  readonly oid: string;
  readonly changes: InstanceChange[];
}

export interface Comparison {
  readonly objects: readonly ObjectChanges[];
  /** How many counters and times differ only in value, and were left out. */
  readonly ignored: number;
}

/** Without a MIB, the object of a variable is taken to be its OID without the last number. */
export function compareRecordings(
  old: Recording,
  now: Recording,
  translator: Translator,
  { counters = false }: { readonly counters?: boolean | undefined },
): Comparison {
  const objects = new Map<string, ObjectChanges>();
  let ignored = 0;
  for (const [oid, before, after] of paired(old, now)) {
    const change = changeOf(before, after);
    if (!change) continue;
    const node = translator.definitionAt(oid);
    const object = node?.type && node;
    if (change === "value" && !counters && isCounterOrTime(after!, object)) {
      ignored++;
      continue;
    }
    const secret = secretAround(oid);
    const objectOid = object?.oid ?? secret ?? oid.slice(0, -1);
    const key = formatOid(objectOid);
    let group = objects.get(key);
    if (!group)
      objects.set(key, (group = { name: translator.formatOid(objectOid), oid: key, changes: [] }));
    const show = (value: Value): ShownValue => {
      const { type, fullText: text } = translator.showValue(oid, value);
      return secret ? { type } : { type, text };
    };
    group.changes.push({
      change,
      name: secret ? `${group.name}.*` : translator.formatOid(oid),
      oid: secret ? `${key}.*` : formatOid(oid),
      old: before && show(before),
      new: after && show(after),
    });
  }
  return { objects: [...objects.values()], ignored };
}

/** Every OID of either recording, in order, with its value in each. */
function* paired(
  old: Recording,
  now: Recording,
): Iterable<[Oid, Value | undefined, Value | undefined]> {
  let [a, b] = [presentAfter(old, []), presentAfter(now, [])];
  while (a ?? b) {
    const order = !a ? 1 : !b ? -1 : compareOids(a.oid, b.oid);
    const { oid } = order <= 0 ? a! : b!;
    yield [oid, order <= 0 ? a!.value : undefined, order >= 0 ? b!.value : undefined];
    if (order <= 0) a = presentAfter(old, a!.oid);
    if (order >= 0) b = presentAfter(now, b!.oid);
  }
}

function presentAfter(recording: Recording, oid: Oid): Varbind | undefined {
  let next = recording.after(oid);
  while (next && isException(next.value)) next = recording.after(next.oid);
  return next;
}

function changeOf(
  before: Value | undefined,
  after: Value | undefined,
): InstanceChange["change"] | undefined {
  if (!before || !after) return before ? "removed" : "added";
  if (before.tag !== after.tag) return "type";
  const [a, b] = [before.data, after.data];
  if (a instanceof Uint8Array)
    return Buffer.compare(a, b as Uint8Array) === 0 ? undefined : "value";
  const isSame = Array.isArray(a) ? compareOids(a, b as Oid) === 0 : a === b;
  return isSame ? undefined : "value";
}
