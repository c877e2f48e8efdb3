// Every agent loads this file, so the groups themselves are imported only when they are asked for.
import { type Agent, runtimeOf } from "../../agent/agent.js";
import { messageOf } from "../../support/errors.js";
import { chosenGroups, type HostGroup } from "./group-names.js";
import { Host } from "./host.js";
import type { HostOptions, ServedHost } from "./options.js";

/**
 * Serves groups of this host's objects: by default all but processes and sockets. What the agent
 * serves already stays as it is. The groups load in the background; `start` and requests wait for them.
 */
export function serveHost(
  agent: Agent,
  groups: HostGroup | readonly HostGroup[] = "default",
  options?: HostOptions,
): ServedHost {
  const { engine } = runtimeOf(agent);
  const chosen = chosenGroups([groups].flat());
  const host = new Host(agent, options, "skip");
  engine.load(async () => {
    try {
      const { serveGroups } = await import("./groups/serve-groups.js");
      await serveGroups(host, chosen);
    } catch (cause) {
      const message = `the host is not served in full: ${messageOf(cause)}`;
      agent.report({ kind: "handler", message, cause });
    }
  });
  return host.handle;
}
