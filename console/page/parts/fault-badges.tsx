import type { VNode } from "preact";
import type { ApiFault } from "../../base/schemas.js";
import { faultName, faultTiming } from "../base/format.js";

const MAX_SHOWN = 4;

export const FaultBadge = ({ active, fault, name }: ApiFault): VNode => (
  <span class={active ? "badge bad" : "badge waiting"} title={faultTiming(fault)}>
    {faultName({ fault, name })}
    {!active && " (waiting)"}
  </span>
);

export const FaultBadges = ({ faults }: { faults: readonly ApiFault[] }): VNode => (
  <span class="badges">
    {faults.slice(0, MAX_SHOWN).map((each) => (
      <FaultBadge key={each.id} {...each} />
    ))}
    {faults.length > MAX_SHOWN && <span class="badge">{faults.length - MAX_SHOWN} more</span>}
  </span>
);

export function Health({ faults }: { faults: readonly ApiFault[] }): VNode {
  const active = faults.filter((each) => each.active).map(({ fault }) => fault);
  const isDown = active.some(
    (fault) => fault.type === "reboot" || (fault.type === "silence" && !fault.context),
  );
  const [tone, label] = isDown
    ? ["bad", "silent"]
    : active.length > 0
      ? ["warn", "faulty"]
      : ["good", "healthy"];
  return <span class={`dot ${tone}`} role="img" aria-label={label} title={label} />;
}
