// The interface through which GETNEXT and GETBULK walk a tree.
import type { Oid } from "../ber/oid.js";
import type { Pending } from "../base/pending.js";
import type { Varbind } from "../message/pdu.js";
import type { View } from "../security/view.js";
import type { Request } from "./request.js";

/** A request, and what it may see. */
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
  /** The first variables, if several are ready. Call it before `next`, which returns them too. */
  firstRun?(): readonly Varbind[] | undefined;
  /** A hint that `next` will be called `count` more times. */
  lookAhead(count: number): void;
}

/** A step of a GETBULK may reject with this. The answer is then what it has so far. */
export class BulkTruncated extends Error {
  override readonly name = "BulkTruncated";
}
