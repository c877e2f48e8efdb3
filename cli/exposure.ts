// `serve` faces a network only with access that its user has configured.
import { isLoopback, parseAddress, resolveHost } from "../agent/base/address.js";
import type { AgentOptions } from "../index.js";
import { InputError } from "../support/errors.js";

const EXAMPLE = "  communities: [{ name: ${COMMUNITY}, from: [192.0.2.0/24] }]";

/** `file` is the configuration, if there is one. Without it, `public` would answer anyone. */
export async function requireAccessBeyondLoopback(
  { listen = [], communities = [], users = [], remoteAdmin }: AgentOptions,
  file: string | undefined,
): Promise<void> {
  // With remoteAdmin, the state folder may hold users that managers made.
  if (file !== undefined && (communities.length > 0 || users.length > 0 || remoteAdmin)) return;
  for (const address of [listen].flat()) {
    // systemd may hand over a socket on any address, so `public` is never assumed there.
    const parsed = parseAddress(address);
    if (parsed ? await isOnLoopback(parsed.host) : file !== undefined) continue;
    const where = file ?? "a file, and name it with --config";
    throw new InputError(
      `${address} may be reached from other hosts, and no access is configured. ` +
        `Add communities or users to ${where}. For example:\n${EXAMPLE}`,
    );
  }
}

async function isOnLoopback(host: string): Promise<boolean> {
  // A name that cannot be resolved fails at the start, with a better message.
  const hosts = await resolveHost(host).catch(() => []);
  return hosts.every(isLoopback);
}
