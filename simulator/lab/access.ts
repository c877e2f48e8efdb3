// Access to a group's devices: an agent's configuration, with the simulator's defaults.
import { formatOid } from "../../agent/ber/oid.js";
import { communitySchema, type ViewConfig } from "../../agent/config/access.js";
import { type AgentOptions, type Config, configSchema } from "../../agent/config/schema.js";
import { parseViewEntry } from "../../agent/config/view-entries.js";
import { parseSettings } from "../../support/settings.js";
import type { DeviceModel, VersionName } from "../device/device-runtime.js";
import { FileCommunities, type RequestRouter } from "../device/request-router.js";
import type { Names } from "../base/names.js";
import type { Sources } from "../base/source.js";
import { fill } from "./template.js";

const DEFAULT_COMMUNITY = communitySchema.parse({ name: "public", write: "all" });

export function groupConfig(
  options: AgentOptions,
  { sources, names }: Pick<DeviceModel, "sources" | "names">,
  versions: readonly VersionName[] | undefined,
): Config {
  // Each device gets its own engine ID later. Validation needs one now to accept localized keys.
  const engineId = options.engineId === undefined ? undefined : fill(options.engineId, 1);
  const config = parseSettings(configSchema, { ...options, engineId }, "");
  const views = Object.entries(config.views).map(
    ([name, view]) => [name, withNumericOids(view, names)] as const,
  );
  const isOpen = isOpenToAll(options) && !sources.hasNames;
  const lacksV2c = versions?.includes("1") && !versions.includes("2c");
  return {
    ...config,
    views: Object.fromEntries(views),
    communities: (isOpen ? [DEFAULT_COMMUNITY] : config.communities).map(withSecurityTables),
    users: config.users.map(withSecurityTables),
    targets: config.targets.map((target) =>
      lacksV2c && target.community !== undefined && target.type === "trap"
        ? { ...target, version: target.version ?? "1" }
        : target,
    ),
  };
}

/** Whether no access is configured. */
export const isOpenToAll = (options: AgentOptions): boolean =>
  !options.communities && !options.users;

/** Returns undefined for a single source, which has no name. */
export function fileCommunities(
  options: AgentOptions,
  sources: Sources,
): RequestRouter | undefined {
  return sources.hasNames ? new FileCommunities(sources, isOpenToAll(options)) : undefined;
}

/**
 * An agent's view `all` hides its user and community tables. In a recording these are plain data.
 */
function withSecurityTables<Rights extends { read: string; write: string }>(
  rights: Rights,
): Rights {
  const widened = (view: string): string => (view === "all" ? "admin" : view);
  return { ...rights, read: widened(rights.read), write: widened(rights.write) };
}

/** Resolves the names in a view. An agent uses the modules that it serves; a recording has none. */
function withNumericOids({ include, exclude }: ViewConfig, names: Names): ViewConfig {
  const resolve = (text: string): string[] => {
    const { name, arcs } = parseViewEntry(text)!;
    if (name === undefined) return [text];
    const rest = arcs.map((arc) => `.${arc ?? "*"}`).join("");
    return names.subtreesOf(name).map((root) => formatOid(root) + rest);
  };
  return { include: include?.flatMap(resolve), exclude: exclude?.flatMap(resolve) };
}
