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
  const end = scenario.reduce((last, step) => Math.max(last, step.at + lengthOf(step)), 0);
  // Steps with `every` go round as a loop does. The slowest one sets the length.
  const round = loop ?? scenario.reduce((longest, { every = 0 }) => Math.max(longest, every), 0);
  const isInFirstRound = round === 0 || (loop === undefined && end > round && elapsed < end);
  return {
    position: isInFirstRound ? Math.min(elapsed, end) : elapsed % round,
    length: isInFirstRound ? end : round,
    loops: round > 0,
    steps: scenario.map((step, at) => ({
      at: step.at,
      device: String(step.device ?? "all devices"),
      text: textOf(step),
      state: steps[at]!.state,
    })),
  };
}
