// Which objects a monitoring system should poll.
import { derivesFrom, isSigned64 } from "../model/base-types.js";
import type { MibNode } from "../model/model.js";
import { kindOf } from "./items.js";

const SECRET =
  /pass(?:word|wd|phrase)|pwd|secret|community|psk|(?:auth|priv|shared|encrypt|wep|md5|secur)\w*key/i;

/** Whether an agent is expected to answer a GET of it with something worth keeping. */
export const isReadable = ({ access, status, type }: MibNode): boolean =>
  access?.startsWith("read-") === true &&
  status !== "obsolete" &&
  !derivesFrom(type, "TestAndIncr");

/** Why a readable object is left out, if it is. */
export function reasonToOmit({ name, type }: MibNode): string | undefined {
  if (!type?.base) return "its type is unknown";
  if (type.base === "OctetString" && SECRET.test(name)) return "it may hold a credential";
  if (isSigned64(type)) return "monitoring systems read a negative 64-bit number as positive";
  if (type.base === "Opaque" && kindOf(type).kind === "octets")
    return "monitoring systems cannot read an Opaque";
  return undefined;
}

export const isPollable = (node: MibNode): boolean => isReadable(node) && !reasonToOmit(node);
