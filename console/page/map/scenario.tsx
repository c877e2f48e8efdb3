import type { VNode } from "preact";
import type { ApiScenario } from "../../base/schemas.js";
import { duration } from "../base/format.js";
import { useData } from "../base/use-data.js";

const TONES = { waiting: "waiting", active: "warn", done: "" };
/** A long scenario shows the steps around the present. */
const MAX_SHOWN = 100;

export function Scenario(): VNode | null {
  const { data } = useData<ApiScenario>("/scenario", {}, 1000);
  if (!data?.steps.length) return null;
  const { position, length, loops } = data;
  const steps = data.steps.map((step, key) => ({ ...step, key })).sort((a, b) => a.at - b.at);
  const present = steps.findIndex(({ state }) => state !== "done");
  const from = Math.max(Math.min((present + 1 || Infinity) - 5, steps.length - MAX_SHOWN), 0);
  const isOver = !loops && position >= length;
  return (
    <section class="panel scenario" aria-label="Scenario">
      <header>
        <h2>Scenario</h2>
        <span class="dim">
          {isOver
            ? "finished"
            : `${duration(Math.max(Math.floor(position / 1000), 0) * 1000)} of ${duration(length)}`}
          {loops && ", in a loop"}
        </span>
        <progress aria-label="Progress" value={isOver ? 1 : position / length} />
      </header>
      <ul class="scroll">
        {steps.slice(from, from + MAX_SHOWN).map(({ key, at, device, text, state }) => (
          <li key={key}>
            <span class="number dim">{duration(at)}</span>
            <div>
              {device} <span class="dim">{text}</span>
            </div>
            <span class={`badge ${TONES[state]}`}>{state}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}
