// Who may ask a group's devices: an agent's configuration, with a simulator's defaults.
import { formatOid } from "../../agent/ber/oid.js";
import {
  type CommunityConfig,
  communitySchema,
  type ViewConfig,
} from "../../agent/config/access.js";
import { type AgentOptions, type Config, configSchema } from "../../agent/config/schema.js";
import { parseViewEntry } from "../../agent/config/view-entries.js";
import { parseSettings } from "../../support/settings.js";
import type { Names } from "../ground/names.js";
import { fill } from "./template.js";

const OPEN = communitySchema.parse({ name: "public", write: "all" });

/** `files` are the names of a folder's files, each of which is a context. */
export function groupConfig(options: AgentOptions, files: readonly string[], names: Names): Config {
  // Each device gets its own later. One is wanted here, or a localized key would be refused.
  const engineId = options.engineId === undefined ? undefined : fill(options.engineId, 1);
  const config = parseSettings(configSchema, { ...options, engineId }, "");
  const views = Object.entries(config.views).map(
    ([name, view]) => [name, numeric(view, names)] as const,
  );
  return {
    ...config,
    views: Object.fromEntries(views),
    communities: communitiesOf(options, config.communities, files).map(unguarded),
    users: config.users.map(unguarded),
  };
}

function communitiesOf(
  options: AgentOptions,
  configured: readonly CommunityConfig[],
  files: readonly string[],
): CommunityConfig[] {
  if (options.communities?.length === 0) return [];
  if (files.length === 0) return options.communities || options.users ? [...configured] : [OPEN];
  // A community that has a file's name reaches that file, with the rights that it was given.
  const given = configured.map((community) =>
    community.context === "" && files.includes(community.name)
      ? { ...community, context: community.name }
      : community,
  );
  const taken = new Set(given.map(({ name }) => name));
  const write = options.communities || options.users ? "none" : OPEN.write;
  const byFile = files
    .filter((name) => !taken.has(name))
    .map((name) => ({ ...OPEN, name, context: name, write }));
  return [...given, ...byFile];
}

/** An agent's `all` hides its tables of users and communities. In a recording they are just data. */
function unguarded<Rights extends { read: string; write: string }>(rights: Rights): Rights {
  const widened = (view: string): string => (view === "all" ? "admin" : view);
  return { ...rights, read: widened(rights.read), write: widened(rights.write) };
}

/** An agent looks a view's names up among the modules that it serves, and a recording has none. */
function numeric({ include, exclude }: ViewConfig, names: Names): ViewConfig {
  const resolve = (text: string): string[] => {
    const { name, arcs } = parseViewEntry(text)!;
    if (name === undefined) return [text];
    const rest = arcs.map((arc) => `.${arc ?? "*"}`).join("");
    return names.subtreesOf(name).map((root) => formatOid(root) + rest);
  };
  return { include: include?.flatMap(resolve), exclude: exclude?.flatMap(resolve) };
}
