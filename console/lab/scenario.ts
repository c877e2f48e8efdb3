// A scenario's progress, as the API shows it.
import type { ScenarioProgress } from "../../simulator/network/scenario.js";
import type { LabConfig } from "../../simulator/lab/schema.js";
import type { ApiScenario } from "../base/schemas.js";

type Step = LabConfig["scenario"][number];

/** Values are left out, as they may be secret. */
function textOf({ set = {}, fault, behaviour, notify }: Step): string {
  if (fault) return fault.type === "flap" ? `port ${fault.ifIndex} down` : fault.type;
  if (behaviour) return behaviour.type;
  return notify === undefined ? `sets ${Object.keys(set).join(", ")}` : `sends ${notify}`;
}

export function describeScenario(
  { scenario, loop }: LabConfig,
  { elapsed, steps }: ScenarioProgress,
): ApiScenario {
  const lengthOf = ({ for: lasts, count, rate }: Step): number =>
    lasts ?? (count && rate ? (1000 * count) / rate : 0);
  const length = loop ?? scenario.reduce((end, step) => Math.max(end, step.at + lengthOf(step)), 0);
  return {
    position: loop === undefined ? Math.min(elapsed, length) : elapsed % loop,
    length,
    loops: loop !== undefined,
    steps: scenario.map((step, at) => ({
      at: step.at,
      device: String(step.device ?? "all devices"),
      text: textOf(step),
      state: steps[at]!.state,
    })),
  };
}
