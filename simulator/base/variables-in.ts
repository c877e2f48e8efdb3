import { type Oid, startsWith } from "../../agent/ber/oid.js";
import { isException } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";

/** The variables beneath an OID, without those that are absent. */
export function* variablesIn<Item extends Varbind>(
  content: { after(oid: Oid): Item | undefined },
  root: Oid,
): Iterable<Item> {
  let found = content.after(root);
  for (; found && startsWith(found.oid, root); found = content.after(found.oid)) {
    if (!isException(found.value)) yield found;
  }
}
