// IF-MIB (RFC 2863) for the interfaces of this host.
import type { Agent } from "../../agent/agent.js";
import type { ServeOptions } from "../../agent/handlers/served.js";
import { SnmpError } from "../../agent/message/status.js";
import { ifMib } from "../generated/if-mib.js";
import { ifEntryOf, ifXEntryOf } from "./interface-rows.js";
import { LinkHistory, type Transition } from "./link-history.js";
import { linkReader } from "./kernel/links.js";
import { Sampler, type ServedHost } from "./sampler.js";

const WATCH_INTERVAL = 1000;
/** A reading is kept this long, and so are the rows made from it. */
const maxAge = 500;

/** Serves this host's interfaces, and sends linkUp and linkDown while the agent runs. */
export function serveInterfaces(agent: Agent, options?: ServeOptions): ServedHost {
  const readLinks = linkReader();
  const history = new LinkHistory();
  const silenced = new Set<number>();
  let isWithdrawn = false;

  const sampler = new Sampler(async () => {
    const transitions = history.update(await readLinks(), agent.uptime);
    if (!isWithdrawn) announce(transitions);
    return history;
  }, maxAge);
  const links = async (): Promise<LinkHistory["links"]> => (await sampler.latest()).links;

  const served = agent.serve(
    ifMib,
    {
      ifNumber: async () => (await links()).length,
      ifTableLastChange: async () => (await sampler.latest()).tableChangedAt,
      ifTable: { maxAge, rows: async () => (await links()).map(ifEntryOf) },
      ifXTable: {
        maxAge,
        rows: async () =>
          (await links()).map((link) => ifXEntryOf(link, !silenced.has(link.index))),
        validate({ changes }) {
          if ("ifAlias" in changes || "ifPromiscuousMode" in changes) {
            throw new SnmpError("notWritable");
          }
        },
        set({ ifIndex, ifLinkUpDownTrapEnable }) {
          if (ifLinkUpDownTrapEnable === "disabled") silenced.add(ifIndex);
          else silenced.delete(ifIndex);
        },
      },
    },
    options,
  );

  function announce(transitions: readonly Transition[]): void {
    for (const { name, values } of transitions) {
      // A manager that hears of a change asks at once, and must not get the old state.
      served.invalidate("ifTable");
      if (!silenced.has(values.ifIndex)) void served.notify(name, values);
    }
  }

  const stopWatching = sampler.follow(agent, WATCH_INTERVAL);
  return {
    withdraw() {
      isWithdrawn = true;
      stopWatching();
      served.withdraw();
    },
  };
}
