import type { VNode } from "preact";
import type { ShownFault } from "../../base/shapes.js";
import { faultName, faultTiming } from "../base/words.js";

const MOST_SHOWN = 4;

export const FaultBadge = ({ active, fault }: ShownFault): VNode => (
  <span class={active ? "badge bad" : "badge waiting"} title={faultTiming(fault)}>
    {faultName(fault)}
    {!active && " (waiting)"}
  </span>
);

export const FaultBadges = ({ faults }: { faults: readonly ShownFault[] }): VNode => (
  <span class="badges">
    {faults.slice(0, MOST_SHOWN).map((each) => (
      <FaultBadge key={each.id} {...each} />
    ))}
    {faults.length > MOST_SHOWN && <span class="badge">{faults.length - MOST_SHOWN} more</span>}
  </span>
);

export function Health({ faults }: { faults: readonly ShownFault[] }): VNode {
  const active = faults.filter((each) => each.active).map(({ fault }) => fault.type);
  const isDown = active.includes("silence") || active.includes("reboot");
  const [tone, label] = isDown
    ? ["bad", "silent"]
    : active.length > 0
      ? ["warn", "faulty"]
      : ["good", "healthy"];
  return <span class={`dot ${tone}`} role="img" aria-label={label} title={label} />;
}
