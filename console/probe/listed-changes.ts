// A device's changes as they leave its thread, without secrets.
import { parseOid } from "../../agent/ber/oid.js";
import { NO_SUCH_INSTANCE } from "../../agent/ber/value.js";
import { fromBerHex } from "../../simulator/base/values.js";
import type { DeviceChange, ValueChange } from "../base/changes.js";
import type { RedactedVarbind } from "../base/varbinds.js";
import { findChanges } from "./device-changes.js";
import type { ObservedAgent } from "./observed-agent.js";
import type { Secrets } from "./secrets.js";

export interface ListedChange {
  readonly id: number;
  readonly device: number;
  readonly deviceName: string | undefined;
  readonly isInForce: boolean;
  readonly change:
    | Exclude<DeviceChange, ValueChange>
    | { readonly type: "value"; readonly context: string; readonly varbind: RedactedVarbind };
}

export function listChanges(agent: ObservedAgent, secrets: Secrets): ListedChange[] {
  const redact = ({ context, oid, ber }: ValueChange): ListedChange["change"] => {
    const value = ber === undefined ? NO_SUCH_INSTANCE : fromBerHex(ber);
    return { type: "value", context, varbind: secrets.redact({ oid: parseOid(oid), value }) };
  };
  return (findChanges(agent.device)?.list() ?? []).map(({ id, change, effect }) => ({
    id,
    device: agent.number,
    deviceName: agent.sysName(""),
    isInForce: effect.isInForce,
    change: change.type === "value" ? redact(change) : change,
  }));
}
