// Resolves the names in a lab's `links` and `scenario`.
import { atPlace, InputError } from "../../support/errors.js";
import { Network } from "../network/network.js";
import { Scenario, type Step } from "../network/scenario.js";
import { type LinkEntry, planLinks, type Selection } from "../network/topology.js";
import { inEntry } from "./entry-error.js";
import type { GroupLayout } from "./layout.js";
import type { LabMembers, Named } from "./members.js";
import type { LabConfig } from "./schema.js";
import { fillValues } from "./template.js";

export interface NetworkConfig extends Pick<LabConfig, "links" | "scenario" | "loop" | "start"> {
  /** The lab file, for messages. */
  readonly file: string | undefined;
}

/**
 * Gives the members their network and scenario, and returns the scenario's steps. Every linked group
 * is loaded, since its ports decide which ones its neighbours get.
 */
export async function connect(
  { links, scenario, loop, file }: NetworkConfig,
  members: LabMembers,
  load: (layout: GroupLayout) => Promise<void>,
  channel: string | undefined,
): Promise<Step[]> {
  const placeOf =
    (key: string, index: number): Step["within"] =>
    (work) =>
      inEntry([key, index], () =>
        atPlace([file, `${key}[${index}]`].filter(Boolean).join(": "), work),
      );
  const select = async (named: Named): Promise<Selection> => {
    await load(named.layout);
    const nameOf = (number: number): string => members.identityOf(number).name;
    return { ...named, ports: members.portsOf(named.first), nameOf };
  };

  const steps = scenario.map((config, index): Step => {
    const { device } = config;
    const within = placeOf("scenario", index);
    const { first, count } =
      device === undefined ? members.all : within(() => members.find(device));
    return { config, first, count, within };
  });
  const entries: LinkEntry[] = [];
  for (const [index, config] of links.entries()) {
    const within = placeOf("links", index);
    const endOf = (name: string): Promise<Selection> =>
      select(within(() => linkable(members, name)));
    entries.push({ config, within, from: await endOf(config.from), to: await endOf(config.to) });
  }
  if (entries.length > 0) members.network = new Network(planLinks(entries), members, channel);
  if (steps.length > 0) members.scenario = new Scenario(steps, loop, members.timeline, fillValues);
  return steps;
}

function linkable(members: LabMembers, name: string): Named {
  const named = members.find(name);
  if (named.layout.config.name !== undefined) return named;
  throw new InputError(`device ${name} has no identity to advertise: give its group a \`name\``);
}
