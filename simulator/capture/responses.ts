// Picks, from UDP datagrams on any port, the responses that show an agent's values.
import { compareOids } from "../../agent/ber/oid.js";
import { BerError, BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Credentials } from "../../agent/config/protocols.js";
import { Version } from "../../agent/message/community-message.js";
import { SNMP_TRAP_OID } from "../../agent/message/notification.js";
import { PduType } from "../../agent/message/pdu.js";
import { Level, readHeader, readUsmParameters, USM } from "../../agent/message/v3-message.js";
import type { Datagram } from "./datagrams.js";
import { Decryptor } from "./decryption.js";
import { Skip, type SkipCounts } from "./skipped.js";

const MAX_REMEMBERED_ECHOES = 65_536;

/** Whose view of an agent a message is in. Text has a character for each octet. */
export type Access =
  | { readonly community: string }
  | { readonly user: string; readonly contextEngineId: string; readonly context: string };

export interface Response {
  /** The sender, as `Datagram.source` gives it. */
  readonly agent: string;
  readonly access: Access;
  readonly bytes: Buffer;
  /** Three offsets for each varbind: where the content of its OID starts, and its value starts and ends. */
  readonly varbinds: readonly number[];
}

export class ResponseReader {
  /** The communities that an agent has used, in a response or a notification. */
  readonly communities = new Set<string>();
  readonly #decryptor: Decryptor;
  /** The SETs and informs so far. Their responses only repeat them, so each has a reason to skip it. */
  readonly #echoes = new Map<string, string>();

  constructor(
    user: Credentials | undefined,
    private readonly skipped: SkipCounts,
    private readonly onResponse: (response: Response) => void,
  ) {
    this.#decryptor = new Decryptor(user);
  }

  add(datagram: Datagram): void {
    let outcome: Response | string;
    try {
      outcome = seemsSnmp(datagram) ? this.#readMessage(datagram) : Skip.NotSnmp;
    } catch (error) {
      if (!(error instanceof BerError)) throw error;
      outcome = Skip.Malformed;
    }
    if (typeof outcome === "string") this.skipped.add(outcome);
    else this.onResponse(outcome);
  }

  #readMessage(datagram: Datagram): Response | string {
    const reader = new BerReader(datagram.bytes);
    reader.offset = datagram.start;
    reader.end = datagram.end;
    reader.enter(Tag.Sequence);
    if (reader.integer() !== Version.V3)
      return this.#readPdu(reader, datagram, { community: readText(reader) });

    const { level, securityModel } = readHeader(reader);
    if (securityModel !== USM || level === Level.Invalid) return Skip.Malformed;
    const parameters = readUsmParameters(reader);
    const scoped =
      level === Level.AuthPriv
        ? this.#decryptor.decrypt(reader, datagram.start, parameters)
        : reader;
    if (typeof scoped === "string") return scoped;
    scoped.enter(Tag.Sequence);
    const user = parameters.userName.toString("latin1");
    const access = { user, contextEngineId: readText(scoped), context: readText(scoped) };
    return this.#readPdu(scoped, datagram, access);
  }

  #readPdu(reader: BerReader, datagram: Datagram, access: Access): Response | string {
    const type = reader.peekTag();
    if (type < PduType.Get || type > PduType.Report) return Skip.Malformed;
    if (type === PduType.Report) return Skip.Report;
    const isTrap = type === PduType.Trap || type === PduType.TrapV1;
    if ("community" in access && (isTrap || type === PduType.Response))
      this.communities.add(access.community);
    if (isTrap) return Skip.Notification;
    reader.enterLast(type);
    const id = reader.integer();
    if (type !== PduType.Response) return this.#noteRequest(type, datagram, id);

    const agent = datagram.source;
    const echo = this.#echoes.size > 0 && this.#echoes.get(`${agent}${datagram.destination}${id}`);
    if (echo) return echo;
    if (reader.integer() !== 0) return Skip.ErrorResponse;
    reader.integer();
    const varbinds = locateVarbinds(reader);
    if (isAcknowledgement(reader, varbinds)) return Skip.Notification;
    return { agent, access, bytes: reader.bytes, varbinds };
  }

  #noteRequest(type: number, datagram: Datagram, id: number): string {
    const isEchoed = type === PduType.Set || type === PduType.Inform;
    if (!isEchoed && this.#echoes.size === 0) return Skip.Request;
    const key = `${datagram.destination}${datagram.source}${id}`;
    // Some managers use one request-id again and again.
    this.#echoes.delete(key);
    if (!isEchoed) return Skip.Request;
    if (this.#echoes.size >= MAX_REMEMBERED_ECHOES) this.#echoes.clear();
    this.#echoes.set(key, type === PduType.Set ? Skip.SetResponse : Skip.Notification);
    return type === PduType.Set ? Skip.Request : Skip.Notification;
  }
}

/** Whether it starts as a SEQUENCE with a known version. It is much quicker than a failed parse. */
function seemsSnmp({ bytes, start, end }: Datagram): boolean {
  if (bytes[start] !== Tag.Sequence) return false;
  const at = start + 2 + Math.max(bytes[start + 1]! - 0x80, 0);
  if (at + 3 > end || bytes[at] !== Tag.Integer || bytes[at + 1] !== 1) return false;
  const version = bytes[at + 2];
  return version === Version.V1 || version === Version.V2c || version === Version.V3;
}

function readText(reader: BerReader): string {
  const length = reader.header(Tag.OctetString);
  return reader.bytes.toString("latin1", reader.offset, (reader.offset += length));
}

/** Values are decoded only when they are written, since most of a capture repeats them. */
function locateVarbinds(reader: BerReader): number[] {
  const offsets: number[] = [];
  reader.enterLast(Tag.Sequence);
  while (!reader.done) {
    const listEnd = reader.enter(Tag.Sequence);
    const oidLength = reader.header(Tag.Oid);
    const oidStart = reader.offset;
    const valueStart = (reader.offset += oidLength);
    const valueLength = reader.header(reader.peekTag());
    offsets.push(oidStart, valueStart, (reader.offset += valueLength));
    reader.leave(listEnd);
  }
  return offsets;
}

/** Recognises the response to an inform that was not captured (RFC 3416 section 4.2.7). */
function isAcknowledgement(reader: BerReader, varbinds: readonly number[]): boolean {
  if (varbinds.length < 6) return false;
  reader.offset = varbinds[3]!;
  const second = reader.oidContent(varbinds[4]! - reader.offset);
  const startsWithTicks = reader.bytes[varbinds[1]!] === Tag.TimeTicks;
  return startsWithTicks && second !== undefined && compareOids(second, SNMP_TRAP_OID) === 0;
}
