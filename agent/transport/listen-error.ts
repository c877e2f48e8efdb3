import { codeOf, InputError, messageOf } from "../../support/errors.js";
import { type Address, formatAddress } from "./address.js";

const REASONS: Record<string, string> = {
  EADDRINUSE: "the port is in use; stop what holds it, or listen on another",
  EACCES: "a port below 1024 needs root or CAP_NET_BIND_SERVICE; try one such as 1161",
  EADDRNOTAVAIL: "this host has no such address",
  ENOTFOUND: "there is no host of that name",
};

/** It keeps the system's `code`, so that a program can tell the cases apart. */
export function listenError(address: Address, cause: unknown): InputError {
  const code = codeOf(cause);
  const reason = REASONS[code ?? ""] ?? messageOf(cause);
  const message = `cannot listen on ${formatAddress(address)}: ${reason}${code ? ` (${code})` : ""}`;
  return Object.assign(new InputError(message, { cause }), { code });
}
