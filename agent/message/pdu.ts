// PDUs and their variable bindings (RFC 3416 section 3).
import { hash } from "node:crypto";
import { joinOids, type Oid, type Suffix } from "../ber/oid.js";
import { BerReader } from "../ber/reader.js";
import { Tag } from "../ber/tag.js";
import { readValue, type Value, valueSize, writeValue } from "../ber/value.js";
import {
  type BerWriter,
  oidSize,
  sharedWriter,
  type OidPrefix,
  wrappedSize,
} from "../ber/writer.js";

export const PduType = {
  Get: 0xa0,
  GetNext: 0xa1,
  Response: 0xa2,
  Set: 0xa3,
  TrapV1: 0xa4,
  GetBulk: 0xa5,
  Inform: 0xa6,
  Trap: 0xa7,
  Report: 0xa8,
} as const;

/** Whether it is for a command responder: the Read and Write classes of RFC 3411 section 2.8. */
export function isRequestType(type: number): boolean {
  return (
    type === PduType.Get ||
    type === PduType.GetNext ||
    type === PduType.GetBulk ||
    type === PduType.Set
  );
}

export interface Varbind {
  readonly oid: Oid;
  readonly value: Value;
}

/**
 * A varbind of a table cell. Its column's OID is encoded only once, which speeds up GETBULK. A scalar
 * is a cell with its whole name as the column.
 */
export class CellVarbind implements Varbind {
  constructor(
    readonly column: OidPrefix,
    readonly index: Suffix,
    readonly value: Value,
  ) {}

  get oid(): Oid {
    const { column, index } = this;
    if (typeof index === "number") return joinOids(column.oid, [index]);
    return index.length === 0 ? column.oid : joinOids(column.oid, index);
  }
}

/** A varbind that is stored as BER, and is copied without decoding. It never holds an exception. */
export class EncodedVarbind implements Varbind {
  /** The bytes hold its name, and also its value unless `newValue` is given. */
  constructor(
    readonly bytes: Buffer,
    readonly start: number,
    readonly end: number,
    readonly newValue: Value | undefined,
  ) {}

  get oid(): Oid {
    return this.#reader().oid();
  }

  get value(): Value {
    if (this.newValue) return this.newValue;
    const reader = this.#reader();
    reader.skip(Tag.Oid);
    return readValue(reader);
  }

  #reader(): BerReader {
    const reader = new BerReader(this.bytes);
    reader.offset = this.start;
    return reader;
  }
}

/** It decodes nothing. */
export const isEndOfMibView = (varbind: Varbind): boolean =>
  !(varbind instanceof EncodedVarbind) && varbind.value.tag === Tag.EndOfMibView;

export interface Pdu {
  readonly type: number;
  readonly requestId: number;
  /** In a GetBulk: non-repeaters. */
  readonly errorStatus: number;
  /** In a GetBulk: max-repetitions. */
  readonly errorIndex: number;
  readonly varbinds: readonly Varbind[];
}

/** SNMPv1's Trap-PDU (RFC 1157 section 4.1.6). The fields that it lacks are 0. */
export interface TrapV1Pdu extends Pdu {
  readonly enterprise: Oid;
  readonly agentAddress: Uint8Array;
  readonly generic: number;
  readonly specific: number;
  readonly uptime: number;
}

/** The most that a response PDU takes beside its varbinds: two headers and three integers. */
export const PDU_OVERHEAD = 4 + 7 + 3 + 3 + 4;

/** Reads any PDU but SNMPv1's trap. It must be the last element of its enclosing sequence. */
export function readPdu(reader: BerReader): Pdu {
  const type = reader.peekTag();
  if (type < PduType.Get || type > PduType.Report || type === PduType.TrapV1) {
    reader.fail("an unknown kind of PDU");
  }
  reader.enterLast(type);
  const requestId = reader.integer();
  // Some managers count their requests in an unsigned integer.
  if (requestId < -(2 ** 31) || requestId >= 2 ** 32) reader.fail("a request-id out of range");
  const errorStatus = reader.integer();
  const errorIndex = reader.integer();
  return { type, requestId, errorStatus, errorIndex, varbinds: readVarbinds(reader) };
}

export function readVarbinds(reader: BerReader): Varbind[] {
  reader.enterLast(Tag.Sequence);
  // Pushing to an empty array would allocate room for 17 elements.
  const varbinds = reader.done ? [] : [readVarbind(reader)];
  while (!reader.done) varbinds.push(readVarbind(reader));
  return varbinds;
}

function readVarbind(reader: BerReader): Varbind {
  const listEnd = reader.enter(Tag.Sequence);
  const varbind = { oid: reader.oid(), value: readValue(reader) };
  reader.leave(listEnd);
  return varbind;
}

export function writePdu(writer: BerWriter, pdu: Pdu): void {
  const mark = writer.length;
  writeVarbinds(writer, pdu.varbinds);
  writer.integer(pdu.errorIndex);
  writer.integer(pdu.errorStatus);
  writer.integer(pdu.requestId);
  writer.wrap(pdu.type, mark);
}

export function writeVarbinds(writer: BerWriter, varbinds: readonly Varbind[]): void {
  const listMark = writer.length;
  for (let at = varbinds.length - 1; at >= 0; at--) {
    const varbind = varbinds[at]!;
    const mark = writer.length;
    if (varbind instanceof EncodedVarbind) {
      if (varbind.newValue) writeValue(writer, varbind.newValue);
      writer.slice(varbind.bytes, varbind.start, varbind.end);
    } else {
      writeValue(writer, varbind.value);
      if (varbind instanceof CellVarbind) writer.prefixedOid(varbind.column, varbind.index);
      else writer.oid(varbind.oid);
    }
    writer.wrap(Tag.Sequence, mark);
  }
  writer.wrap(Tag.Sequence, listMark);
}

export function varbindSize(varbind: Varbind): number {
  if (varbind instanceof EncodedVarbind) {
    const { start, end, newValue } = varbind;
    return wrappedSize(end - start + (newValue ? valueSize(newValue) : 0));
  }
  const name =
    varbind instanceof CellVarbind ? varbind.column.sizeWith(varbind.index) : oidSize(varbind.oid);
  return wrappedSize(wrappedSize(name) + valueSize(varbind.value));
}

/** A digest by which two SETs can be compared without keeping their varbinds. */
export function digestOf(varbinds: readonly Varbind[]): string {
  writeVarbinds(sharedWriter.begin(), varbinds);
  return hash("sha256", sharedWriter.finish(), "base64");
}
