// Reads the PDUs that a subagent sends (RFC 2741 section 6.2).
import type { Oid } from "../../ber/oid.js";
import type { Varbind } from "../../message/pdu.js";
import { Flag, Type } from "../protocol.js";
import { ParseError, PduReader } from "../reader.js";

export interface Open {
  readonly kind: "open";
  readonly seconds: number;
  readonly id: Oid;
  readonly description: string;
}

export interface RegisterPdu {
  readonly kind: "register" | "unregister";
  readonly context: string;
  readonly seconds: number;
  readonly priority: number;
  readonly isInstance: boolean;
  readonly oid: Oid;
  /** The arc at `place`, from 0, runs from its value in `oid` up to `last`. */
  readonly range: { readonly place: number; readonly last: number } | undefined;
}

export interface IndexPdu {
  readonly kind: "allocate" | "deallocate";
  readonly context: string;
  readonly choice: "given" | "new" | "any";
  readonly varbinds: readonly Varbind[];
}

export interface AgentCapsPdu {
  readonly kind: "add" | "remove";
  readonly context: string;
  readonly id: Oid;
  readonly description: string;
}

export interface Notify {
  readonly kind: "notify";
  readonly context: string;
  readonly varbinds: readonly Varbind[];
}

export interface Response {
  readonly kind: "response";
  readonly error: number;
  readonly index: number;
  readonly varbinds: readonly Varbind[];
}

/** A request that a subagent sends within a session. */
export type AdministrativePdu =
  | RegisterPdu
  | IndexPdu
  | AgentCapsPdu
  | Notify
  | { readonly kind: "ping" | "close"; readonly context: string };

/** Throws a ParseError. */
export function readPayload(pdu: Buffer): Open | AdministrativePdu | Response {
  const reader = new PduReader(pdu);
  // Section 6.1.1 gives only some PDUs a context, but net-snmp writes and reads one in any.
  const context = reader.context();
  switch (pdu[1]) {
    case Type.Open: {
      const [seconds] = reader.word();
      const id = reader.oid();
      return { kind: "open", seconds, id, description: reader.octets().toString() };
    }
    case Type.Close:
      reader.word();
      return { kind: "close", context: "" };
    case Type.Register:
      return readRegistration(reader, context, "register");
    case Type.Unregister:
      return readRegistration(reader, context, "unregister");
    case Type.Notify:
      return { kind: "notify", context, varbinds: reader.varbinds() };
    case Type.Ping:
      return { kind: "ping", context };
    case Type.IndexAllocate:
      return readAllocation(reader, context, "allocate");
    case Type.IndexDeallocate:
      return readAllocation(reader, context, "deallocate");
    case Type.AddAgentCaps: {
      const id = reader.oid();
      return { kind: "add", context, id, description: reader.octets().toString() };
    }
    case Type.RemoveAgentCaps:
      return { kind: "remove", context, id: reader.oid(), description: "" };
    case Type.Response: {
      reader.uint32(); // res.sysUpTime is ignored in a subagent's response.
      const [error, index] = [reader.uint16(), reader.uint16()];
      return { kind: "response", error, index, varbinds: reader.varbinds() };
    }
    default:
      throw new ParseError("a PDU type that a subagent may not send");
  }
}

/** Sections 6.2.3 and 6.2.4. */
function readRegistration(
  reader: PduReader,
  context: string,
  kind: RegisterPdu["kind"],
): RegisterPdu {
  const [seconds, priority, rangeArc] = reader.word();
  const oid = reader.oid();
  const range = rangeArc === 0 ? undefined : { place: rangeArc - 1, last: reader.uint32() };
  if (range && (rangeArc > oid.length || range.last < oid[range.place]!)) {
    throw new ParseError("a range holds no subtree");
  }
  const isInstance = reader.hasFlag(Flag.InstanceRegistration);
  return { kind, context, seconds, priority, isInstance, oid, range };
}

/** Sections 6.2.12 and 6.2.13. */
function readAllocation(reader: PduReader, context: string, kind: IndexPdu["kind"]): IndexPdu {
  const isAny = reader.hasFlag(Flag.AnyIndex);
  const choice = reader.hasFlag(Flag.NewIndex) ? "new" : isAny ? "any" : "given";
  return { kind, context, choice, varbinds: reader.varbinds() };
}
