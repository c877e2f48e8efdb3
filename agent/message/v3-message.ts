// The SNMPv3 message format (RFC 3412 section 6) with the USM's fields (RFC 3414 section 2.4).
import { BerError, BerReader } from "../ber/reader.js";
import { Tag } from "../ber/tag.js";
import { sharedWriter } from "../ber/writer.js";
import { LARGEST_DATAGRAM, LEAST_MESSAGE_SIZE, MAX_NAME_BYTES } from "../config/limits.js";
import { MAX_INTEGER } from "../base/integers.js";
import { Version } from "./community-message.js";
import { type Pdu, PduType, readPdu, writePdu } from "./pdu.js";

/** Security levels, as the two low bits of msgFlags. They rise with the protection. */
export const Level = { NoAuthNoPriv: 0, AuthNoPriv: 1, Invalid: 2, AuthPriv: 3 } as const;
export const USM = 3;
export const SALT_BYTES = 8;
export const NO_BYTES = Buffer.alloc(0);

const REPORTABLE = 4;
const FLAG_BYTES = Array.from({ length: 8 }, (_, flags) => Uint8Array.of(flags));

export interface EngineClock {
  readonly boots: number;
  readonly time: number;
}

/** The engine whose ID and clock a message carries. */
export interface AuthoritativeEngine extends EngineClock {
  readonly engineId: Uint8Array;
}

export interface Signer {
  readonly blank: Uint8Array;
  sign(message: Uint8Array, start: number): void;
}

export interface Privacy {
  nextSalt(clock: EngineClock): Uint8Array;
  encrypt(plain: Buffer, salt: Uint8Array, clock: EngineClock): Buffer;
  decrypt(encrypted: Buffer, salt: Uint8Array, clock: EngineClock): Buffer | undefined;
}

/** A message's user name and keys. The keys that are present determine its security level. */
export interface SecurityKeys {
  readonly userName: Uint8Array;
  readonly auth?: Signer | undefined;
  readonly priv?: Privacy | undefined;
}

export interface Scope {
  readonly contextEngineId: Uint8Array;
  readonly contextName: Uint8Array;
}

export interface ScopedPdu extends Scope {
  readonly contextEngineId: Buffer;
  readonly contextName: Buffer;
  readonly pdu: Pdu;
}

export interface Header {
  readonly id: number;
  readonly maxSize: number;
  readonly level: number;
  readonly isReportable: boolean;
  readonly securityModel: number;
}

export interface UsmParameters extends AuthoritativeEngine {
  readonly engineId: Buffer;
  readonly userName: Buffer;
  /** Where the digest lies in the whole message. */
  readonly digestStart: number;
  readonly digestLength: number;
  readonly salt: Buffer;
}

/** Whether it asks for an answer (RFC 3411 section 2.8). */
export function isConfirmed({ type }: Pdu): boolean {
  return type !== PduType.Response && type !== PduType.Trap && type !== PduType.Report;
}

export function levelOf({ auth, priv }: { auth?: unknown; priv?: unknown }): number {
  return priv ? Level.AuthPriv : auth ? Level.AuthNoPriv : Level.NoAuthNoPriv;
}

function readAtLeast(reader: BerReader, least: number): number {
  const value = reader.integer();
  return value >= least && value <= MAX_INTEGER ? value : reader.fail("an integer out of range");
}

/** Reads what follows the version. */
export function readHeader(reader: BerReader): Header {
  const outer = reader.enter(Tag.Sequence);
  const id = readAtLeast(reader, 0);
  const maxSize = readAtLeast(reader, LEAST_MESSAGE_SIZE);
  if (reader.header(Tag.OctetString) !== 1) reader.fail("msgFlags is not one byte");
  const flags = reader.bytes[reader.offset++]!;
  const securityModel = readAtLeast(reader, 1);
  reader.leave(outer);
  const isReportable = (flags & REPORTABLE) !== 0;
  return { id, maxSize, level: flags & Level.AuthPriv, isReportable, securityModel };
}

/** Reads what follows the header. */
export function readUsmParameters(reader: BerReader): UsmParameters {
  const outer = reader.enter(Tag.OctetString);
  reader.enterLast(Tag.Sequence);
  const engineId = reader.octets();
  const boots = readAtLeast(reader, 0);
  const time = readAtLeast(reader, 0);
  const userName = reader.octets();
  if (userName.length > MAX_NAME_BYTES) reader.fail("a user's name is too long");
  const digestLength = reader.header(Tag.OctetString);
  const digestStart = reader.offset;
  reader.offset += digestLength;
  const salt = reader.octets();
  reader.leave(outer);
  return { engineId, boots, time, userName, digestStart, digestLength, salt };
}

/** Reads the rest of a message that is not encrypted. */
export function readScopedPdu(reader: BerReader): ScopedPdu {
  reader.enterLast(Tag.Sequence);
  return { contextEngineId: reader.octets(), contextName: reader.octets(), pdu: readPdu(reader) };
}

/** Throws unless the rest of the message is one msgData, plain or encrypted. It reads nothing. */
export function checkMessageData(reader: BerReader): void {
  const { offset } = reader;
  reader.enterLast(reader.peekTag() === Tag.OctetString ? Tag.OctetString : Tag.Sequence);
  reader.offset = offset;
}

/**
 * Decrypts and reads the scoped PDU. Returns undefined if the context fields do not parse, which
 * indicates a wrong key. An error after them throws (RFC 3412 section 7.2 step 7).
 */
export function decryptScopedPdu(
  reader: BerReader,
  parameters: UsmParameters,
  priv: Privacy,
): ScopedPdu | undefined {
  if (parameters.salt.length !== SALT_BYTES || reader.peekTag() !== Tag.OctetString) {
    return undefined;
  }
  const encrypted = reader.octets();
  reader.leave(reader.end);
  const plain = priv.decrypt(encrypted, parameters.salt, parameters);
  if (!plain) return undefined;
  const inner = new BerReader(plain);
  const scope = unlessMalformed(readPaddedScope, inner);
  if (!scope) return undefined;
  const { contextEngineId, contextName } = scope;
  return { contextEngineId, contextName, pdu: readPdu(inner) };
}

/** Padding may follow it (RFC 3414 section 8.1.1.2). */
function readPaddedScope(reader: BerReader): Omit<ScopedPdu, "pdu"> {
  reader.enter(Tag.Sequence);
  return { contextEngineId: reader.octets(), contextName: reader.octets() };
}

export function unlessMalformed<Result>(
  read: (reader: BerReader) => Result,
  reader: BerReader,
): Result | undefined {
  try {
    return read(reader);
  } catch (error) {
    if (error instanceof BerError) return undefined;
    throw error;
  }
}

/** RFC 3412 section 7.1 steps 6 to 9, and RFC 3414 section 3.1. */
export function encodeV3Message(
  id: number,
  authority: AuthoritativeEngine,
  securityKeys: SecurityKeys,
  scope: Scope,
  pdu: Pdu,
): Buffer {
  const { auth, priv } = securityKeys;
  const writer = sharedWriter.begin();
  writePdu(writer, pdu);
  writer.octets(scope.contextName);
  writer.octets(scope.contextEngineId);
  writer.wrap(Tag.Sequence);

  // Read once, since the IV and the parameters must agree.
  const clock = { boots: authority.boots, time: authority.time };
  const salt = priv?.nextSalt(clock) ?? NO_BYTES;
  if (priv) writer.octets(priv.encrypt(writer.finish(), salt, clock));

  const parametersMark = writer.length;
  writer.octets(salt);
  const digestFromEnd = writer.length + (auth?.blank.length ?? 0);
  writer.octets(auth?.blank ?? NO_BYTES);
  writer.octets(securityKeys.userName);
  writer.integer(clock.time);
  writer.integer(clock.boots);
  writer.octets(authority.engineId);
  writer.wrap(Tag.Sequence, parametersMark);
  writer.wrap(Tag.OctetString, parametersMark);

  const headerMark = writer.length;
  writer.integer(USM);
  writer.octets(FLAG_BYTES[levelOf(securityKeys) | (isConfirmed(pdu) ? REPORTABLE : 0)]!);
  writer.integer(LARGEST_DATAGRAM);
  writer.integer(id);
  writer.wrap(Tag.Sequence, headerMark);
  writer.integer(Version.V3);
  writer.wrap(Tag.Sequence);

  const message = writer.finish();
  auth?.sign(message, message.length - digestFromEnd);
  return message;
}

/** The tags, lengths and integers of the message, its header, the parameters and the scoped PDU. */
const FRAME_BYTES = 7 + 19 + 26 + 10;
/** The salt, the header of the encrypted PDU, and DES's padding. */
const PRIVACY_BYTES = SALT_BYTES + 4 + 7;

/** The most bytes that `encodeV3Message` puts around a PDU. */
export function v3Overhead(
  { engineId }: AuthoritativeEngine,
  securityKeys: SecurityKeys,
  scope: Scope,
): number {
  const names =
    securityKeys.userName.length + scope.contextEngineId.length + scope.contextName.length;
  const protection =
    (securityKeys.auth?.blank.length ?? 0) + (securityKeys.priv ? PRIVACY_BYTES : 0);
  return FRAME_BYTES + engineId.length + names + protection;
}
