// Reads the PDUs that a master sends (RFC 2741 section 6.2).
import type { Varbind } from "../../message/pdu.js";
import type { SearchRange } from "../../tree/walk.js";
import { Type } from "../protocol.js";
import { ParseError, PduReader } from "../reader.js";

export interface Read {
  readonly kind: "get" | "getnext" | "getbulk";
  readonly context: string;
  readonly nonRepeaters: number;
  readonly maxRepetitions: number;
  readonly ranges: readonly SearchRange[];
}

export interface TestSet {
  readonly kind: "test";
  readonly context: string;
  readonly varbinds: readonly Varbind[];
}

export type SetPhase = TestSet | { readonly kind: "commit" | "undo" | "cleanup" };

export interface Response {
  readonly kind: "response";
  readonly uptime: number;
  readonly error: number;
}

export type Payload =
  Read | SetPhase | Response | { readonly kind: "close"; readonly reason: number };

/** Throws a ParseError. */
export function readPayload(pdu: Buffer): Payload {
  const reader = new PduReader(pdu);
  switch (pdu[1]) {
    case Type.Get:
      return readRead(reader, "get");
    case Type.GetNext:
      return readRead(reader, "getnext");
    case Type.GetBulk:
      return readRead(reader, "getbulk");
    case Type.TestSet:
      return { kind: "test", context: reader.context(), varbinds: reader.varbinds() };
    case Type.CommitSet:
      return { kind: "commit" };
    case Type.UndoSet:
      return { kind: "undo" };
    case Type.CleanupSet:
      return { kind: "cleanup" };
    case Type.Close:
      return { kind: "close", reason: reader.uint8() };
    case Type.Response: // The rest only echoes what was sent.
      return { kind: "response", uptime: reader.uint32(), error: reader.uint16() };
    default:
      throw new ParseError("a PDU type that a master may not send");
  }
}

/** Sections 6.2.5 to 6.2.7. */
function readRead(reader: PduReader, kind: Read["kind"]): Read {
  const context = reader.context();
  const nonRepeaters = kind === "getbulk" ? reader.uint16() : 0;
  const maxRepetitions = kind === "getbulk" ? reader.uint16() : 0;
  return { kind, context, nonRepeaters, maxRepetitions, ranges: reader.ranges() };
}
