// The map's links as a list, and what a click on one does.
import type { VNode } from "preact";
import type { ApiFault, ApiLink, ApiMapEdge } from "../../base/schemas.js";
import { ApiError, get } from "../base/api.js";
import { percent } from "../base/format.js";
import { useSearch } from "../base/use-search.js";
import { begin, end } from "../parts/actions.js";
import { SearchBox } from "../parts/controls.js";
import { ActionButton } from "../parts/forms.js";
import type { Outcome } from "../parts/toasts.js";

type End = ApiLink["from"];

const endName = ({ name, device, port }: End): string => `${name ?? `Device ${device}`} ${port}`;
export const linkName = ({ from, to }: ApiLink): string => `${endName(from)} to ${endName(to)}`;

/** Undefined for a device that is removed, or is in another shard. */
async function faultsOf({ device }: End): Promise<ApiFault[] | undefined> {
  try {
    return (await get<{ faults: ApiFault[] }>(`/devices/${device}/faults`)).faults;
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  }
}

/** Takes a link down by a flap of one end, or ends the flaps that hold it down. */
export async function toggleLink(link: ApiLink): Promise<Outcome> {
  let change: number | undefined;
  let hasEnded = false;
  for (const each of [link.from, link.to]) {
    const { device, ifIndex } = each;
    const target = { device, context: undefined };
    const faults = await faultsOf(each);
    if (faults && link.state === "up")
      return begin(target, "faults", { type: "flap", ifIndex }, `${linkName(link)} is down`);
    for (const { id, active, fault } of faults ?? []) {
      if (!active || fault.type !== "flap" || fault.ifIndex !== ifIndex) continue;
      change = (await end(target, "faults", id, ""))?.change;
      hasEnded = true;
    }
  }
  if (hasEnded) return { text: `No fault holds ${linkName(link)} down now`, change };
  throw new Error(
    `${linkName(link)} is not down by a fault of its own: a port is shut, or a device is away`,
  );
}

export function LinkList({ edges }: { edges: readonly ApiMapEdge[] }): VNode | null {
  const matches = useSearch();
  const links = edges.flatMap(({ link }) => link ?? []);
  if (links.length === 0) return null;
  const shown = links.filter((link) => matches?.([linkName(link), link.state], []) ?? true);
  return (
    <section class="panel links" aria-label="Links">
      <div class="toolbar">
        <SearchBox label="Search links" />
      </div>
      <ul class="scroll">
        {shown.map((link) => {
          const { id, from, to, state } = link;
          const verb = state === "up" ? "Take down" : "Bring up";
          return (
            <li key={id}>
              <div>
                {[from, to].map(({ device, name, port }) => (
                  <p key={`${device} ${port}`}>
                    {name ?? `Device ${device}`} <span class="dim">{port}</span>
                  </p>
                ))}
              </div>
              <span class={state === "up" ? "badge" : "badge bad"}>
                {state === "up" ? percent(Math.max(from.load, to.load)) : "down"}
              </span>
              <ActionButton
                class="small"
                aria-label={`${verb} ${linkName(link)}`}
                action={() => toggleLink(link)}
              >
                {verb}
              </ActionButton>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
