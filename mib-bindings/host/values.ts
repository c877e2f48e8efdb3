// From the kernel's values to the MIBs' types.
import { MAX_INTEGER } from "../../agent/base/integers.js";
import { raw, type Raw } from "../../agent/handlers/values/raw.js";
import { truncateUtf8 } from "../../support/truncate-utf8.js";
import { strayBytesOf } from "./kernel/text.js";

/** The low 32 bits of a count. They are taken from the bigint, as a large number would lose them. */
export const toCounter32 = (count: bigint): number => Number(BigInt.asUintN(32, count));

/** A size or a rate, which stops at the greatest Integer32. NaN, from a missing input, is absent. */
export function toInteger32(value: number): number | undefined {
  return Number.isFinite(value) ? Math.min(Math.max(Math.round(value), 0), MAX_INTEGER) : undefined;
}

/** A name, cut to so many octets. One that is not UTF-8 is served as its bytes, as snmpd does. */
export function toOctets(name: string, octets: number): string | Raw {
  const bytes = strayBytesOf(name);
  return bytes ? raw(bytes.subarray(0, octets)) : truncateUtf8(name, octets);
}

const PASSWORD_IN_URL = /(\/\/[^\s/:@]*:)[^\s/]*(?=@)/g;
const SECRET_PARAMETER =
  /((?:pass|secret|token|credential|key(?!map|board))[\w.-]*=)("[^"]*"|\S*)/gi;

/** Masks `//user:password@host` and `password=…`, which boot parameters and mount sources may hold. */
export function maskPasswords(text: string): string {
  return text.replace(PASSWORD_IN_URL, "$1***").replace(SECRET_PARAMETER, "$1***");
}
