// The names by which the agent's tables refer to communities, users and targets.
import type { Administration } from "../../agent/administration.js";
import type { CommunityConfig, TargetConfig, UserConfig } from "../../agent/config/access.js";
import { MAX_NAME_BYTES } from "../../agent/config/limits.js";

export interface Labelled<Config> {
  /** Names its rows, its group and its tag. */
  readonly label: string;
  readonly securityName: string;
  readonly config: Config;
}

/** A community whose security name is too long for the tables, or taken, has its label for one. */
export function communitiesOf({ communities }: Administration): Labelled<CommunityConfig>[] {
  const taken = new Set<string>();
  return communities.list().map((config, at) => {
    const label = `community-${at + 1}`;
    const wanted = config.securityName ?? config.name;
    const isUsable = Buffer.byteLength(wanted) <= MAX_NAME_BYTES && !taken.has(wanted);
    taken.add(wanted).add(label);
    return { label, securityName: isUsable ? wanted : label, config };
  });
}

export function usersOf({ users }: Administration): Labelled<UserConfig>[] {
  return users
    .list()
    .map((config, at) => ({ label: `user-${at + 1}`, securityName: config.name, config }));
}

export function targetsOf(administration: Administration): Labelled<TargetConfig>[] {
  const communities = communitiesOf(administration).reverse();
  const names = new Map(communities.map(({ config, securityName }) => [config.name, securityName]));
  return administration.targets.map((config, at) => {
    const label = `target-${at + 1}`;
    return { label, securityName: config.user ?? names.get(config.community!) ?? label, config };
  });
}
