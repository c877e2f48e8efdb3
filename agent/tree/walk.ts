// What GETNEXT and GETBULK ask of whatever walks a tree for them.
import type { Oid } from "../ber/oid.js";
import type { Pending } from "../base/pending.js";
import type { Varbind } from "../message/pdu.js";
import type { View } from "../security/view.js";
import type { Request } from "./request.js";

/** Who asks, and what they may see. */
export interface AccessContext {
  readonly view: View;
  readonly request: Request;
  /** SNMPv1 never sees a Counter64 (RFC 3584 section 4.2.2.1). */
  readonly hidesCounter64: boolean;
}

/** Where a walk begins. AgentX's may include their start, and may stop before an `end`. */
export interface SearchRange {
  readonly oid: Oid;
  readonly includesStart?: boolean;
  readonly end?: Oid | undefined;
}

export interface Walk {
  /** The next variable in view, or endOfMibView. */
  next(): Pending<Varbind>;
  /** Before any step: the first variables, if several are at hand. `next` gives them all the same. */
  firstRun?(): readonly Varbind[] | undefined;
  /** So many more steps will be asked for. */
  lookAhead(count: number): void;
}

/** A step of a GETBULK may reject with this. The answer is then what it has so far. */
export class BulkTruncated extends Error {
  override readonly name = "CutShort";
}
