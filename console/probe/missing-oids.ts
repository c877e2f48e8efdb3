// The OIDs that managers asked for, and that a device does not have.
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { isException } from "../../agent/ber/value.js";
import { type Pdu, PduType } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import type { AcceptedMessage } from "../../agent/security/message-model.js";
import { MAX_VARBINDS } from "./log-entries.js";
import type { ObservedAgent } from "./observed-agent.js";

export const MAX_MISSING = { perDevice: 1000, perThread: 50_000 };

export interface MissingOid {
  readonly oid: Oid;
  readonly context: string;
  /** Whether a GETNEXT or GETBULK asked for it, which needs a variable beneath the OID. */
  isSubtree: boolean;
  count: number;
  lastFrom: string;
  lastAt: number;
}

const NO_SUCH_NAME = STATUSES.indexOf("noSuchName");
/** A walk of everything starts from a placeholder, such as 0.1. */
const MIN_ARCS = 3;

function isNextRow(asked: Oid, answered: Oid): boolean {
  if (asked.length !== answered.length) return false;
  for (let at = asked.length - 2; at >= 0; at--) if (asked[at] !== answered[at]) return false;
  return true;
}

/** Whether the request's varbind at position `at` found nothing. */
function foundNothing(
  { pdu, context }: AcceptedMessage,
  response: Pdu,
  at: number,
  agent: ObservedAgent,
): boolean {
  const { oid } = pdu.varbinds[at]!;
  const answer = response.varbinds[at];
  if (response.errorStatus !== 0) {
    // An SNMPv1 response names only the first varbind that failed.
    return (
      response.errorStatus === NO_SUCH_NAME &&
      at >= response.errorIndex - 1 &&
      (pdu.type === PduType.Get || at === response.errorIndex - 1) &&
      !agent.has(oid, context)
    );
  }
  if (!answer) return false;
  if (pdu.type === PduType.Get) return isException(answer.value);
  if (!isException(answer.value) && (isNextRow(oid, answer.oid) || startsWith(answer.oid, oid))) {
    return false;
  }
  // The last step of every walk leaves its subtree too, but it starts from an existing variable.
  return oid.length >= MIN_ARCS && !agent.has(oid, context);
}

export class MissingOids {
  readonly #byDevice = new Map<ObservedAgent, Map<string, MissingOid>>();
  #size = 0;

  /** Returns whether the request asked for anything that is missing. */
  record(agent: ObservedAgent, accepted: AcceptedMessage, response: Pdu, from: string): boolean {
    const { type, varbinds } = accepted.pdu;
    if (type === PduType.Set) return false;
    let isMissing = false;
    // The limit keeps a request with thousands of OIDs cheap.
    for (let at = 0; at < varbinds.length && at < 2 * MAX_VARBINDS; at++) {
      if (!foundNothing(accepted, response, at, agent)) continue;
      isMissing = true;
      this.#add(agent, varbinds[at]!.oid, accepted, from);
    }
    return isMissing;
  }

  of(agent: ObservedAgent): MissingOid[] {
    return [...(this.#byDevice.get(agent)?.values() ?? [])];
  }

  clear(agent: ObservedAgent): void {
    this.#size -= this.#byDevice.get(agent)?.size ?? 0;
    this.#byDevice.delete(agent);
  }

  #add(agent: ObservedAgent, oid: Oid, { context, pdu }: AcceptedMessage, from: string): void {
    let own = this.#byDevice.get(agent);
    const key = `${formatOid(oid)}@${context}`;
    let missing = own?.get(key);
    if (!missing) {
      const isFull = this.#size >= MAX_MISSING.perThread || own?.size === MAX_MISSING.perDevice;
      if (isFull) return;
      if (!own) this.#byDevice.set(agent, (own = new Map<string, MissingOid>()));
      own.set(
        key,
        (missing = { oid, context, isSubtree: false, count: 0, lastFrom: from, lastAt: 0 }),
      );
      this.#size++;
    }
    missing.isSubtree ||= pdu.type !== PduType.Get;
    missing.count++;
    missing.lastFrom = from;
    missing.lastAt = Date.now();
  }
}
