// Advice for when a fleet runs out of file descriptors, ports or addresses.
import { codeOf, InputError, messageOf } from "../../support/errors.js";
import type { GroupLayout } from "./layout.js";

/** A state folder holds its journal and its lock open. */
const DESCRIPTORS_OF_STATE = 2;
/** For Node itself, for files that are open for a moment, and for the sockets of notifications. */
const SPARE_DESCRIPTORS = 500;

/** The devices of one group that this process serves. */
interface Share {
  readonly layout: GroupLayout;
  readonly numbers: readonly number[];
}

/** Adds advice to a resource error. Any other error is returned unchanged. */
export function explainResourceError(cause: unknown, shares: readonly Share[]): unknown {
  const code = codeOf(cause) ?? (cause instanceof Error ? codeOf(cause.cause) : undefined);
  const total = (each: (layout: GroupLayout) => number): number =>
    shares.reduce((sum, { layout, numbers }) => sum + numbers.length * each(layout), 0);
  const advice = adviceFor(code, total);
  if (total(() => 1) === 1 || advice === undefined) return cause;
  return Object.assign(new InputError(`${messageOf(cause)}\n${advice}`, { cause }), { code });
}

function adviceFor(
  code: string | undefined,
  total: (each: (layout: GroupLayout) => number) => number,
): string | undefined {
  const need = `${total(() => 1)} devices need`;
  const ports = total(({ addresses }) => addresses.length);
  const picked = total(({ addresses }) => addresses.filter(({ port }) => port === 0).length);
  const files = total(({ options }) => (options.state === undefined ? 0 : DESCRIPTORS_OF_STATE));
  const descriptors = ports + files + SPARE_DESCRIPTORS;
  switch (code) {
    case "EMFILE":
      return `${need} ${descriptors} file descriptors. Raise the limit with "ulimit -n ${descriptors}", which above "ulimit -Hn" takes root (systemd: LimitNOFILE=${descriptors}; Docker: --ulimit nofile=${descriptors}), or split them among processes with --shard.`;
    case "ENFILE":
      return `${need} ${descriptors} file descriptors, and the whole system has run out. On Linux, raise "sysctl fs.file-max".`;
    case "EADDRINUSE":
      return picked === ports
        ? `${need} ${ports} of the ports that the system hands out. Give a first port in place of 0, or on Linux widen "sysctl net.ipv4.ip_local_port_range".`
        : `${need} ${ports} free ports. Start at another port, below those that the system hands out (on Linux, from 32768), or use an address of their own, such as 127.0.1.1.`;
    case "EADDRNOTAVAIL":
      return `Each address must be this host's. Linux has all of 127.0.0.0/8; give it another network with "ip route add local NETWORK dev lo".`;
    default:
      return undefined;
  }
}
