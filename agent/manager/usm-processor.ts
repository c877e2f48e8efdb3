// SNMPv3 at the non-authoritative engine (RFC 3412 section 7.2, RFC 3414 sections 3.2 and 4).
import type { BerReader } from "../ber/reader.js";
import type { Credentials } from "../config/protocols.js";
import { MAX_INTEGER } from "../base/integers.js";
import { readVersion, Version } from "../message/community-message.js";
import { PduType } from "../message/pdu.js";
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
  type Scope,
  type ScopedPdu,
  USM,
  type UsmParameters,
} from "../message/v3-message.js";
import { TIME_WINDOW } from "../security/identity.js";
import { UserKeys } from "../security/user-keys.js";
import { isUsableEngineId, matchesScope, withRepairedValues } from "./deviations.js";
import type { MessageProcessor, Reply, Transmission } from "./message-processor.js";

const EXPLANATIONS: Partial<Record<string, string>> = {
  snmpUnknownSecurityModels: "it does not support the USM",
  snmpInvalidMsgs: "it finds the message invalid",
  snmpUnknownPDUHandlers: "it does not take this kind of message",
  snmpUnknownContexts: "it has no such context",
  usmStatsUnsupportedSecLevels: "it wants another security level for this user",
  usmStatsNotInTimeWindows: "its engine time cannot be synchronized",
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

  /** Takes an unsigned clock, as from discovery, unless a signed one is known. */
  assume(clock: EngineClock): boolean {
    if (!this.#isAuthenticated) this.#set(clock);
    return !this.#isAuthenticated;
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

  /** An unknown peer is sent a discovery probe. */
  encode(transmission: Transmission): Buffer {
    const remote = this.#remote;
    if (!remote) return this.probe(transmission);
    const { id, pdu, contextName } = transmission;
    return encodeV3Message(id, remote, remote.keys, this.#scope(remote, contextName), pdu);
  }

  get peer(): object | undefined {
    return this.#remote;
  }

  probe({ id, pdu }: Transmission): Buffer {
    const probe = { ...pdu, type: PduType.Get, errorStatus: 0, errorIndex: 0, varbinds: [] };
    return encodeV3Message(id, UNDISCOVERED, { userName: NO_BYTES }, NO_SCOPE, probe);
  }

  decode(reader: BerReader, sent: Transmission): Reply | undefined {
    if (readVersion(reader) !== Version.V3) reader.fail("another version of SNMP");
    const { level, securityModel } = readHeader(reader);
    if (securityModel !== USM || level === Level.Invalid) reader.fail("an invalid header");
    const parameters = readUsmParameters(reader);
    const isSigned = level !== Level.NoAuthNoPriv;
    const scoped = isSigned
      ? this.#verifyAndDecrypt(reader, level, parameters)
      : readScopedPdu(reader);
    if (scoped.pdu.type === PduType.Report) {
      const counter = counterOf(scoped.pdu);
      const refusal = `${EXPLANATIONS[counter] ?? "it sent a report"} (${counter})`;
      return { refusal, mayResend: this.#learn(counter, parameters, isSigned) };
    }
    if (scoped.pdu.type !== PduType.Response) return undefined;
    const mismatch = this.#mismatch(scoped, level, parameters, sent);
    return mismatch ? reader.fail(mismatch) : { response: withRepairedValues(scoped.pdu) };
  }

  #scope({ engineId }: RemoteEngine, contextName: Buffer): Scope {
    return { contextEngineId: this.contextEngineId ?? engineId, contextName };
  }

  #isFromRemote({ engineId, userName }: UsmParameters): boolean {
    const remote = this.#remote;
    return !!remote && engineId.equals(remote.engineId) && userName.equals(remote.keys.userName);
  }

  #verifyAndDecrypt(reader: BerReader, level: number, parameters: UsmParameters): ScopedPdu {
    if (!this.#isFromRemote(parameters)) reader.fail("another engine or user");
    const { auth, priv } = this.#remote!.keys;
    if (!auth?.verify(reader.bytes, parameters.digestStart, parameters.digestLength)) {
      reader.fail("a wrong digest");
    }
    if (level === Level.AuthNoPriv) return readScopedPdu(reader);
    const scoped = priv && decryptScopedPdu(reader, parameters, priv);
    return scoped ?? reader.fail("data that the privacy key does not decrypt");
  }

  /** RFC 3412 section 7.2 step 12: a response must match its request in every field. */
  #mismatch(
    scoped: ScopedPdu,
    level: number,
    parameters: UsmParameters,
    sent: Transmission,
  ): string | undefined {
    if (!this.#isFromRemote(parameters)) return "another engine or user";
    const remote = this.#remote!;
    if (level !== levelOf(remote.keys)) return "another security level";
    const { contextEngineId, contextName } = this.#scope(remote, sent.contextName);
    const isInScope =
      matchesScope(scoped.contextEngineId, contextEngineId) &&
      matchesScope(scoped.contextName, contextName);
    if (!isInScope) return "another context";
    if (scoped.pdu.requestId !== sent.pdu.requestId) return "another request-id";
    const isTimely = level === Level.NoAuthNoPriv || remote.follow(parameters);
    return isTimely ? undefined : "a time outside the window";
  }

  /** Updates the engine ID or the clock from a report. Returns whether to send again. */
  #learn(counter: string, parameters: UsmParameters, isSigned: boolean): boolean {
    if (counter === "usmStatsNotInTimeWindows" && isSigned) {
      // noClockInDiscovery leads here.
      // It answers a fresh random msgID, so it is not a replay even if a restart lost the peer's boots.
      this.#remote!.synchronize(parameters);
      return true;
    }
    if (isSigned || !isUsableEngineId(parameters.engineId)) return false;
    if (this.#remote?.engineId.equals(parameters.engineId)) {
      // unsignedClockReport: the response must still be signed, and then its own clock counts.
      if (counter === "usmStatsNotInTimeWindows") return this.#remote.assume(parameters);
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
