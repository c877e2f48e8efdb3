// Writes snmpsim's format. It is apart from the parser, so that `record` starts without loading that.
import { formatOid, OidFormatter } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import type { Varbind } from "../../agent/message/pdu.js";

export const SNMPREC_FORMAT = 1;
/** The first line of what `record` writes. To snmpsim it is a comment. */
export const SNMPREC_HEADER = `# mibwright recording, format ${SNMPREC_FORMAT}\n`;

/** Text that every reader of the format takes literally. */
const PLAIN = /^(?! )[\x20-\x5b\x5d-\x7b\x7d\x7e]*(?<! )$/;

const oidFormatter = new OidFormatter("", 0);

/** One line, with its end. */
export function formatSnmprec({ oid, value }: Varbind): string {
  return `${oidFormatter.format(oid)}|${formatField(value)}\n`;
}

/** A value as `TAG|VALUE`. */
function formatField({ tag, data }: Value): string {
  if (!(data instanceof Uint8Array)) {
    return `${tag}|${typeof data === "object" ? formatOid(data ?? []) : data}`;
  }
  if (tag === Tag.IpAddress) return `${tag}|${data.join(".")}`;
  const text = asBuffer(data).toString("latin1");
  return PLAIN.test(text) ? `${tag}|${text}` : `${tag}x|${asBuffer(data).toString("hex")}`;
}
