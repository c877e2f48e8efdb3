import { compareOids, isEncodable } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { Registry } from "../../handlers/registry.js";
import { SNMP_TRAP_OID, SYS_UP_TIME } from "../../message/notification.js";
import type { Reply } from "../writer.js";
import type { Notify } from "./payloads.js";

/** RFC 2741 section 7.1.10. The reply confirms acceptance, not delivery. */
export function forwardNotification({ context, varbinds }: Notify, registry: Registry): Reply {
  const refusal = (at: number): Reply => ({ error: "processingError", index: at + 1 });
  const [first] = varbinds;
  let uptime: number | undefined;
  if (first && compareOids(first.oid, SYS_UP_TIME) === 0) {
    if (first.value.tag !== Tag.TimeTicks) return refusal(0);
    uptime = first.value.data;
  }
  const at = uptime === undefined ? 0 : 1;
  const trap = varbinds[at];
  if (trap?.value.tag !== Tag.Oid || compareOids(trap.oid, SNMP_TRAP_OID) !== 0) return refusal(at);
  const invalid = varbinds.findIndex(
    ({ oid, value }) => !isEncodable(oid) || value.tag === Tag.Undecoded,
  );
  if (invalid >= 0) return refusal(invalid);
  const notification = { oid: trap.value.data, varbinds: varbinds.slice(at + 1), context, uptime };
  void registry.notify(notification, "a subagent's notification");
  return {};
}
