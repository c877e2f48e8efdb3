// Starts and stops the devices of a lab.
import { codeOf, InputError, messageOf } from "../../../support/errors.js";
import type { Device, Lab } from "../public.js";
import type { Planned } from "./group.js";

/** Few enough for the files of their state to be open at once. */
const SIDE_BY_SIDE = 200;
/** For Node itself, and for the sockets of notifications. */
const SPARE_DESCRIPTORS = 100;

/** If it rejects, nothing is left open. `descriptors` is how many the devices hold in all. */
export async function startFleet(planned: readonly Planned[], descriptors: number): Promise<Lab> {
  const devices: Device[] = planned.map(({ device }) => device);
  const close = async (): Promise<void> => {
    await Promise.all(devices.map((device) => device.close()));
  };
  for (let at = 0; at < planned.length; at += SIDE_BY_SIDE) {
    const batch = planned.slice(at, at + SIDE_BY_SIDE);
    const results = await Promise.allSettled(batch.map((each) => each.start()));
    const failure = results.find((result) => result.status === "rejected");
    if (!failure) continue;
    await close();
    throw explained(failure.reason, devices.length, descriptors);
  }
  return { devices, close, [Symbol.asyncDispose]: close };
}

function explained(cause: unknown, count: number, descriptors: number): unknown {
  const code = codeOf(cause) ?? (cause instanceof Error ? codeOf(cause.cause) : undefined);
  const advice = adviceFor(code, count, descriptors + SPARE_DESCRIPTORS);
  if (count === 1 || advice === undefined) return cause;
  return Object.assign(new InputError(`${messageOf(cause)}\n${advice}`, { cause }), { code });
}

function adviceFor(code: string | undefined, count: number, needed: number): string | undefined {
  switch (code) {
    case "EMFILE":
    case "ENFILE":
      return `${count} devices need ${needed} file descriptors. Raise the limit with "ulimit -n ${needed}" (systemd: LimitNOFILE=${needed}; Docker: --ulimit nofile=${needed}), or split the lab with --shard.`;
    case "EADDRINUSE":
      return `${count} devices need ${count} free ports. Start at another port, below those that the system hands out (on Linux, from 32768), or use an address of their own, such as 127.0.1.1.`;
    case "EADDRNOTAVAIL":
      return `Each address of a range must be this host's. Linux has all of 127.0.0.0/8; give it another network with "ip route add local NETWORK dev lo".`;
    default:
      return undefined;
  }
}
