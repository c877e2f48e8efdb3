// Formats the traffic log's entries for the API.
import { hostAndPort } from "../../agent/base/address.js";
import type { Refusal } from "../../agent/base/events.js";
import { Version } from "../../agent/message/community-message.js";
import { PduType } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import type { ApiLogEntry } from "../base/schemas.js";
import type { LogEntry } from "../probe/log-entries.js";
import type { Naming } from "./naming.js";
import { toApiValue } from "./values.js";

/** For each reason of a refusal, what to do about it. */
export type Advice = Readonly<Record<Refusal["reason"], string>>;

const VERSIONS = new Map<number | undefined, string>([
  [Version.V1, "1"],
  [Version.V2c, "2c"],
  [Version.V3, "3"],
]);
const OPERATIONS = new Map<number | undefined, string>(
  Object.entries(PduType).map(([name, type]) => [type, name.toLowerCase()]),
);
const LOSSES = {
  silence: "a silence fault is active",
  loss: "a loss fault dropped it",
};

const NO_TARGETS = { target: undefined, status: "dropped", reason: "there are no targets" };

export function formatEntry(naming: Naming, advice: Advice, entry: LogEntry): ApiLogEntry {
  const { device, peer, user, context, notification, omitted, errorIndex, reason, delay, failed } =
    entry;
  const isLost = reason === "silence" || reason === "loss";
  const delivery = notification && (entry.delivery ?? NO_TARGETS);
  const unanswered = delivery?.status ?? (isLost ? "lost" : "refused");
  return {
    kind: notification ? "notification" : "request",
    device,
    time: new Date(entry.time).toISOString(),
    from: peer && hostAndPort(peer.address, peer.port),
    to: delivery?.target,
    version: VERSIONS.get(entry.version),
    user,
    context: context || undefined,
    operation: OPERATIONS.get(entry.pduType),
    notification: notification && naming.named(notification),
    asked: entry.asked.map((varbind) => toApiValue(naming, varbind)),
    answer: entry.answer.map((varbind) => toApiValue(naming, varbind)),
    omitted,
    status: entry.errorStatus === undefined ? unanswered : STATUSES[entry.errorStatus]!,
    errorIndex: errorIndex || undefined,
    reason,
    explanation: reason ? (isLost ? LOSSES[reason] : advice[reason]) : delivery?.reason,
    delay: delay && Math.round(delay),
    failed,
    id: entry.id,
  };
}
