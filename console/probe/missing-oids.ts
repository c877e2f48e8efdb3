// The OIDs that managers asked for, and that a device does not have.
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { isException } from "../../agent/ber/value.js";
import { type Pdu, PduType } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import type { Admitted } from "../../agent/security/admission.js";
import { secretAround } from "../../simulator/base/secrets.js";
import { MAX_BINDINGS } from "./entries.js";
import type { Subject } from "./subject.js";

export const MAX_LACKS = { ofDevice: 1000, ofThread: 50_000 };

export interface Lack {
  readonly oid: Oid;
  readonly context: string;
  /** Whether a walk began there, for which anything beneath it would have done. */
  readonly isSubtree: boolean;
  count: number;
  lastFrom: string;
  lastAt: number;
}

const NO_SUCH_NAME = STATUSES.indexOf("noSuchName");
/** A walk of everything starts from a mere placeholder, such as 0.1. */
const LEAST_ARCS = 3;

function isNextRow(asked: Oid, answered: Oid): boolean {
  if (asked.length !== answered.length) return false;
  for (let at = asked.length - 2; at >= 0; at--) if (asked[at] !== answered[at]) return false;
  return true;
}

/** Whether the binding at a place in a request found nothing. */
function foundNothing(
  { pdu, context }: Admitted,
  response: Pdu,
  at: number,
  subject: Subject,
): boolean {
  const { oid } = pdu.varbinds[at]!;
  const answer = response.varbinds[at];
  if (response.errorStatus !== 0) {
    // SNMPv1 blames only the first of them.
    return (
      response.errorStatus === NO_SUCH_NAME &&
      at >= response.errorIndex - 1 &&
      (pdu.type === PduType.Get || at === response.errorIndex - 1) &&
      !subject.has(oid, context)
    );
  }
  if (!answer) return false;
  if (pdu.type === PduType.Get) return isException(answer.value);
  if (!isException(answer.value) && (isNextRow(oid, answer.oid) || startsWith(answer.oid, oid))) {
    return false;
  }
  // Every walk ends by stepping out of its subtree, but it does so from a variable.
  return oid.length >= LEAST_ARCS && !subject.has(oid, context);
}

export class MissingOids {
  readonly #byDevice = new Map<Subject, Map<string, Lack>>();
  #size = 0;

  /** Returns whether the request asked for anything that is lacking. */
  note(subject: Subject, admitted: Admitted, response: Pdu, from: string): boolean {
    const { type, varbinds } = admitted.pdu;
    if (type === PduType.Set) return false;
    let isLacking = false;
    // So that a datagram of thousands of OIDs costs no more than a real manager's.
    for (let at = 0; at < varbinds.length && at < 2 * MAX_BINDINGS; at++) {
      if (!foundNothing(admitted, response, at, subject)) continue;
      isLacking = true;
      this.#add(subject, varbinds[at]!.oid, admitted, from);
    }
    return isLacking;
  }

  of(subject: Subject): Lack[] {
    return [...(this.#byDevice.get(subject)?.values() ?? [])];
  }

  clear(subject: Subject): void {
    this.#size -= this.#byDevice.get(subject)?.size ?? 0;
    this.#byDevice.delete(subject);
  }

  #add(subject: Subject, oid: Oid, { context, pdu }: Admitted, from: string): void {
    let own = this.#byDevice.get(subject);
    const key = `${formatOid(oid)}@${context}`;
    let lack = own?.get(key);
    if (!lack) {
      const isFull = this.#size >= MAX_LACKS.ofThread || own?.size === MAX_LACKS.ofDevice;
      if (isFull || secretAround(oid)) return;
      if (!own) this.#byDevice.set(subject, (own = new Map<string, Lack>()));
      const isSubtree = pdu.type !== PduType.Get;
      own.set(key, (lack = { oid, context, isSubtree, count: 0, lastFrom: from, lastAt: 0 }));
      this.#size++;
    }
    lack.count++;
    lack.lastFrom = from;
    lack.lastAt = Date.now();
  }
}
