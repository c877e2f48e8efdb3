// IF-MIB (RFC 2863) for the interfaces of this host.
import type { Agent } from "../../agent/agent.js";
import { SnmpError } from "../../agent/message/status.js";
import { ifMib } from "../generated/if-mib.js";
import { Host } from "./host.js";
import { ifEntryOf, ifXEntryOf } from "./interface-rows.js";
import type { Link } from "./kernel/link.js";
import { linkReader } from "./kernel/links.js";
import { LinkHistory, type Transition } from "./link-history.js";
import type { HostOptions, ServedHost } from "./options.js";
import { Sampler } from "./sampler.js";

const WATCH_INTERVAL = 1000;
/** A reading is kept this long, and so are the rows made from it. */
const MAX_AGE = 500;

/** Serves this host's interfaces, and sends linkUp and linkDown while the agent runs. */
export function serveInterfaces(agent: Agent, options?: HostOptions): ServedHost {
  const host = new Host(agent, options, "throw");
  serveIfMib(host);
  return host.handle;
}

/** @internal The group `interfaces`. */
export function serveIfMib(host: Host): void {
  const readLinks = linkReader(host.isHiddenInterface);
  const history = new LinkHistory();
  // By name, because the kernel may give an interface another index after a reboot.
  const trapsDisabled = host.stored<true>("linkTrapsDisabled");
  const keyOf = (name: string): string => JSON.stringify([host.context, name]);
  const sendsTraps = ({ name }: Pick<Link, "name">): boolean =>
    !trapsDisabled.entries.has(keyOf(name));

  const sampler = new Sampler(async () => {
    const transitions = history.update(await readLinks(), host.agent.uptime);
    if (!host.ended.aborted) notify(transitions);
    return history;
  }, MAX_AGE);

  const served = host.serve(ifMib, {
    ifNumber: sampler.handler(({ links }) => links.length),
    ifTableLastChange: sampler.handler(({ tableChangedAt }) => tableChangedAt),
    ifTable: { maxAge: MAX_AGE, rows: sampler.handler(({ links }) => links.map(ifEntryOf)) },
    ifXTable: {
      maxAge: MAX_AGE,
      rows: sampler.handler(({ links }) => links.map((link) => ifXEntryOf(link, sendsTraps(link)))),
      validate({ changes }) {
        if ("ifAlias" in changes || "ifPromiscuousMode" in changes) {
          throw new SnmpError("notWritable");
        }
      },
      async set({ ifIndex, ifLinkUpDownTrapEnable }) {
        const link = history.links.find(({ index }) => index === ifIndex);
        if (!link) throw new SnmpError("commitFailed", "the interface has just been removed");
        const isDisabled = ifLinkUpDownTrapEnable === "disabled";
        await trapsDisabled.commit(keyOf(link.name), isDisabled || undefined);
      },
    },
  });

  function notify(transitions: readonly Transition[]): void {
    for (const { name, link, values } of transitions) {
      // A manager that gets the notification asks at once, and must not get the old state.
      served.invalidate("ifTable");
      if (sendsTraps(link)) void served.notify(name, values);
    }
  }

  host.atEnd(sampler.follow(host.agent, WATCH_INTERVAL));
}
