// SNMPv3 at the non-authoritative engine (RFC 3412 section 7.2, RFC 3414 sections 3.2 and 4).
import { randomInt } from "node:crypto";
import type { BerReader } from "../ber/reader.js";
import type { Credentials } from "../config/protocols.js";
import { isEngineId } from "../base/engine-id.js";
import { MAX_INTEGER } from "../base/integers.js";
import { readVersion, Version } from "../message/community-message.js";
import { type Pdu, PduType } from "../message/pdu.js";
import { counterOf, type ReportedCounter } from "../message/reports.js";
import {
  type AuthoritativeEngine,
  decryptScopedPdu,
  encodeV3Message,
  type EngineClock,
  Level,
  levelOf,
  NO_BYTES,
  readHeader,
  readScopedPdu,
  readUsmParameters,
  type ScopedPdu,
  USM,
  type UsmParameters,
} from "../message/v3-message.js";
import { TIME_WINDOW } from "../security/identity.js";
import { UserKeys } from "../security/user-keys.js";
import type { MessageProcessor, Reply } from "./message-processor.js";

const EXPLANATIONS: Partial<Record<string, string>> = {
  snmpUnknownSecurityModels: "it does not have the USM",
  snmpInvalidMsgs: "it finds the message invalid",
  snmpUnknownPDUHandlers: "it does not take this kind of message",
  snmpUnknownContexts: "it has no such context",
  usmStatsUnsupportedSecLevels: "it wants another security level for this user",
  usmStatsNotInTimeWindows: "its clock cannot be followed",
  usmStatsUnknownUserNames: "it has no such user",
  usmStatsUnknownEngineIDs: "its engine ID cannot be discovered",
  usmStatsWrongDigests: "the authentication password or protocol is wrong",
  usmStatsDecryptionErrors: "the privacy password or protocol is wrong",
} satisfies Record<ReportedCounter, string>;

const UNDISCOVERED = { engineId: NO_BYTES, boots: 0, time: 0 };
const NO_SCOPE = { contextEngineId: NO_BYTES, contextName: NO_BYTES };

/** Our notion of the peer's engine (RFC 3414 section 2.3). */
class RemoteEngine implements AuthoritativeEngine {
  boots = 0;
  #latestTime = 0;
  #receivedAt = 0;
  /** False while the clock comes only from an unauthenticated report. */
  #isAuthenticated = false;

  constructor(
    readonly engineId: Buffer,
    readonly keys: UserKeys,
    claimed: EngineClock,
  ) {
    this.#set(claimed);
  }

  get time(): number {
    const elapsed = Math.floor((performance.now() - this.#receivedAt) / 1000);
    return Math.min(this.#latestTime + elapsed, MAX_INTEGER);
  }

  /** Takes the clock of a signed message, even one that went back. */
  synchronize(clock: EngineClock): void {
    this.#isAuthenticated = true;
    this.#set(clock);
  }

  /** Section 3.2 step 7b: follows a signed message's clock forward, and says whether it is timely. */
  follow(clock: EngineClock): boolean {
    const { boots, time } = clock;
    const isLater = boots > this.boots || (boots === this.boots && time > this.#latestTime);
    if (isLater || !this.#isAuthenticated) this.synchronize(clock);
    return boots === this.boots && boots < MAX_INTEGER && time >= this.time - TIME_WINDOW;
  }

  #set({ boots, time }: EngineClock): void {
    this.boots = boots;
    this.#latestTime = time;
    this.#receivedAt = performance.now();
  }
}

export class UsmProcessor implements MessageProcessor {
  #remote: RemoteEngine | undefined;

  /** An inform's context is at the sender, so it gives its own `contextEngineId`. */
  constructor(
    private readonly credentials: Credentials,
    private readonly contextEngineId?: Buffer,
  ) {}

  /**
   * Each transmission has a new msgID (RFC 3412 section 6.2). An unknown peer is sent a discovery
   * probe.
   */
  encode(pdu: Pdu, contextName: Buffer = NO_BYTES): { id: number; message: Buffer } {
    const remote = this.#remote;
    if (!remote) return this.probe(pdu);
    const id = randomInt(MAX_INTEGER);
    const scope = { contextEngineId: this.contextEngineId ?? remote.engineId, contextName };
    return { id, message: encodeV3Message(id, remote, remote.keys, scope, pdu) };
  }

  get peer(): object | undefined {
    return this.#remote;
  }

  probe(pdu: Pdu): { id: number; message: Buffer } {
    const id = randomInt(MAX_INTEGER);
    const probe = { ...pdu, type: PduType.Get, errorStatus: 0, errorIndex: 0, varbinds: [] };
    const message = encodeV3Message(id, UNDISCOVERED, { userName: NO_BYTES }, NO_SCOPE, probe);
    return { id, message };
  }

  decode(reader: BerReader, isAwaited: (id: number) => boolean): Reply | undefined {
    if (readVersion(reader) !== Version.V3) return undefined;
    const { id, level, securityModel } = readHeader(reader);
    if (!isAwaited(id) || securityModel !== USM || level === Level.Invalid) return undefined;
    const parameters = readUsmParameters(reader);
    const isSigned = level !== Level.NoAuthNoPriv;
    const scoped = isSigned
      ? this.#verifyAndDecrypt(reader, level, parameters)
      : readScopedPdu(reader);
    if (scoped?.pdu.type === PduType.Report) {
      const counter = counterOf(scoped.pdu);
      const refusal = `${EXPLANATIONS[counter] ?? "it sent a report"} (${counter})`;
      return { id, refusal, mayResend: this.#learn(counter, parameters, isSigned) };
    }
    const isAnswer = scoped && this.#isAnswer(scoped, level, parameters);
    return isAnswer ? { id, response: scoped.pdu, contextName: scoped.contextName } : undefined;
  }

  #isFromRemote({ engineId, userName }: UsmParameters): boolean {
    const remote = this.#remote;
    return !!remote && engineId.equals(remote.engineId) && userName.equals(remote.keys.userName);
  }

  #verifyAndDecrypt(
    reader: BerReader,
    level: number,
    parameters: UsmParameters,
  ): ScopedPdu | undefined {
    if (!this.#isFromRemote(parameters)) return undefined;
    const { auth, priv } = this.#remote!.keys;
    if (!auth?.verify(reader.bytes, parameters.digestStart, parameters.digestLength)) {
      return undefined;
    }
    if (level === Level.AuthNoPriv) return readScopedPdu(reader);
    return priv && decryptScopedPdu(reader, parameters, priv);
  }

  /** RFC 3412 section 7.2 step 12: a response must match its request. The session checks the context name. */
  #isAnswer(scoped: ScopedPdu, level: number, parameters: UsmParameters): boolean {
    if (scoped.pdu.type !== PduType.Response || !this.#isFromRemote(parameters)) return false;
    const remote = this.#remote!;
    return (
      level === levelOf(remote.keys) &&
      scoped.contextEngineId.equals(this.contextEngineId ?? remote.engineId) &&
      (level === Level.NoAuthNoPriv || remote.follow(parameters))
    );
  }

  /**
   * Updates the engine ID or the clock from a report. Returns whether to send the request again.
   */
  #learn(counter: string, parameters: UsmParameters, isSigned: boolean): boolean {
    if (counter === "usmStatsNotInTimeWindows" && isSigned) {
      // It answers a fresh random msgID, so it is no replay even if a restart lost the peer's boots.
      this.#remote!.synchronize(parameters);
      return true;
    }
    if (isSigned || !isEngineId(parameters.engineId)) return false;
    if (this.#remote?.engineId.equals(parameters.engineId)) {
      return counter === "usmStatsUnknownEngineIDs"; // Another request has just discovered it.
    }
    // Whatever the counter: a receiver that restarted under a new ID may call the user unknown.
    const engineId = Buffer.from(parameters.engineId);
    this.#remote = new RemoteEngine(
      engineId,
      new UserKeys(this.credentials, engineId, false),
      parameters,
    );
    return true;
  }
}
