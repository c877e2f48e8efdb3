import { codeOf, InputError, messageOf } from "../../support/errors.js";
import { type Address, formatAddress } from "../base/address.js";

const REASONS: Record<string, string> = {
  EADDRINUSE: "the port is in use; stop what holds it, or listen on another",
  EACCES: "a port below 1024 needs root or CAP_NET_BIND_SERVICE; try one such as 1161",
  EADDRNOTAVAIL: "this host has no such address",
  EAFNOSUPPORT: "this host has no IPv6",
  ENOTFOUND: "there is no host of that name",
  EAI_AGAIN: "the name could not be looked up",
};

function reasonOf({ host }: Address, cause: unknown): string {
  const zone = process.platform === "win32" ? "12" : "eth0";
  if (/^fe80:[^%]*$/i.test(host)) return `name the interface too, as in [${host}%${zone}]`;
  return REASONS[codeOf(cause) ?? ""] ?? messageOf(cause);
}

export function listenError(address: Address, cause: unknown): InputError {
  return cannotListen(formatAddress(address), reasonOf(address, cause), cause);
}

/** It keeps the system's `code`, so that a program can tell the cases apart. */
export function cannotListen(place: string, reason: string, cause: unknown): InputError {
  const code = codeOf(cause);
  const message = `cannot listen on ${place}: ${reason}${code ? ` (${code})` : ""}`;
  return Object.assign(new InputError(message, { cause }), { code });
}

/** Whether the error only means that the host does not have the address. */
export function isAddressMissing(error: unknown): boolean {
  return ["EADDRNOTAVAIL", "EAFNOSUPPORT", "ENODEV"].includes(codeOf(error) ?? "");
}
