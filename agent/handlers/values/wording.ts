// The words for values that the command line and the console have in common.
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";

/** Those that a variable can have are named as in a lab file. */
export const TYPE_NAMES: Record<Value["tag"], string> = {
  [Tag.Integer]: "Integer32",
  [Tag.OctetString]: "OctetString",
  [Tag.Null]: "Null",
  [Tag.Oid]: "ObjectIdentifier",
  [Tag.IpAddress]: "IpAddress",
  [Tag.Counter32]: "Counter32",
  [Tag.Gauge32]: "Gauge32",
  [Tag.TimeTicks]: "TimeTicks",
  [Tag.Opaque]: "Opaque",
  [Tag.Counter64]: "Counter64",
  [Tag.NoSuchObject]: "noSuchObject",
  [Tag.NoSuchInstance]: "noSuchInstance",
  [Tag.EndOfMibView]: "endOfMibView",
  [Tag.Undecoded]: "undecoded",
};

const TICKS_A_DAY = 8_640_000;

/** TimeTicks as `3d 04:05:06.07`. */
export function durationOf(ticks: number): string {
  const days = Math.floor(ticks / TICKS_A_DAY);
  const time = new Date(ticks * 10).toISOString().slice(11, 22);
  return days > 0 ? `${days}d ${time}` : time;
}
