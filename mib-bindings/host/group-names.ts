import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";

export type Group =
  | "interfaces"
  | "resources"
  | "memory"
  | "load"
  | "disks"
  | "ip"
  | "routes"
  | "tcp"
  | "udp"
  | "ethernet"
  | "sensors"
  | "processes"
  | "sockets"
  | "arguments";

/** A group of the host's objects, or a name for several. `all` is all but `arguments`. */
export type HostGroup = Group | "default" | "all" | "none";

const DEFAULT = "interfaces resources memory load disks ip routes tcp udp ethernet sensors";

/** Expands names such as `default` into groups. It throws for an unknown name. */
export function chosenGroups(names: readonly unknown[]): Set<Group> {
  const all = `${DEFAULT} processes sockets`;
  const meanings = new Map([
    ...all.split(" ").map((name) => [name, name] as const),
    ["arguments", "processes arguments"],
    ["default", DEFAULT],
    ["all", all],
    ["none", ""],
  ]);
  const groups = names.map(String).flatMap((name) => {
    const meant = meanings.get(name);
    if (meant !== undefined) return meant.match(/\w+/g) ?? [];
    const known = [...meanings.keys()];
    const advice = didYouMean(name, known) || `; there are ${known.join(", ")}`;
    throw new InputError(`the host has no group ${JSON.stringify(name)}${advice}`);
  });
  return new Set(groups as Group[]);
}
