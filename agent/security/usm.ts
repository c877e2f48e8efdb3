// An incoming SNMPv3 message at an agent or a notification receiver (RFC 3412 section 7.2, RFC 3414 section 3.2).
import type { BerReader } from "../ber/reader.js";
import type { Peer } from "../base/address.js";
import { isSameEngine } from "../base/engine-id.js";
import type { Refusal } from "../base/events.js";
import type { Reporter } from "../base/reporter.js";
import { Version } from "../message/community-message.js";
import { isRequestType, type Pdu, PduType } from "../message/pdu.js";
import { type ReportedCounter, reportPdu } from "../message/reports.js";
import {
  checkMessageData,
  decryptScopedPdu,
  encodeV3Message,
  type Header,
  isConfirmed,
  Level,
  NO_BYTES,
  readHeader,
  readScopedPdu,
  readUsmParameters,
  type ScopedPdu,
  type SecurityKeys,
  unlessMalformed,
  USM,
  type UsmParameters,
  v3Overhead,
} from "../message/v3-message.js";
import {
  type AcceptedMessage,
  type MessageModel,
  withoutAccess,
  type Principal,
} from "./message-model.js";
import { encodeDenial } from "./denial.js";
import type { Identity } from "./identity.js";
import type { SendingEngines } from "./sending-engines.js";
import type { LocalizedKeys } from "./user-keys.js";
import type { User, Users } from "./users.js";
import { type Access, AccessRights, SecurityModel, type Vacm } from "./vacm.js";

/** RFC 5343: the context engine ID that means whichever engine gets the message. */
const LOCAL_ENGINE_ID = Buffer.from("8000000006", "hex");

const REASONS = {
  snmpUnknownSecurityModels: "unknown-security-model",
  snmpInvalidMsgs: "malformed",
  snmpUnknownPDUHandlers: "not-a-request",
  snmpUnknownContexts: "unknown-context",
  usmStatsUnsupportedSecLevels: "wrong-security-level",
  usmStatsNotInTimeWindows: "not-in-time-window",
  usmStatsUnknownUserNames: "unknown-user",
  usmStatsUnknownEngineIDs: "unknown-engine-id",
  usmStatsWrongDigests: "wrong-digest",
  usmStatsDecryptionErrors: "decryption-failed",
} as const satisfies Record<ReportedCounter, Refusal["reason"]>;

export interface LocalEngine extends Reporter {
  /** Set if it has a command responder. */
  readonly contexts?: ReadonlyMap<string, unknown>;
  /** Set if it receives traps, for which the sender is the authoritative engine. */
  readonly sendingEngines?: SendingEngines;
  /** Whether it holds contexts of another engine ID, as a simulator may. */
  hasContextEngine?(contextEngineId: Buffer): boolean;
}

export class UserSecurityModel implements MessageModel {
  constructor(
    private readonly engine: LocalEngine,
    private readonly identity: Identity,
    private readonly users: Users,
    private readonly vacm: Vacm,
  ) {}

  processIncoming(
    reader: BerReader,
    _version: number,
    peer: Peer,
  ): AcceptedMessage | Buffer | undefined {
    const header = readHeader(reader);
    // RFC 3412 section 7.2 steps 4 and 5d: these two get no report.
    if (header.securityModel !== USM) {
      return this.#discard("snmpUnknownSecurityModels", reader, peer);
    }
    if (header.level === Level.Invalid) return this.#discard("snmpInvalidMsgs", reader, peer);
    const parameters = readUsmParameters(reader);
    const { engine, identity, vacm } = this;
    return new IncomingMessage(engine, identity, vacm, reader, peer, header, parameters).process(
      this.users,
    );
  }

  #discard(counter: ReportedCounter, reader: BerReader, peer: Peer): Buffer | undefined {
    reader.octets(); // Step 2 comes first.
    checkMessageData(reader);
    this.engine.counters[counter]++;
    this.engine.refuse(REASONS[counter], peer);
    return undefined;
  }
}

/** The processing of one incoming message. */
class IncomingMessage {
  #user: User | undefined;
  #scoped: ScopedPdu | undefined;

  constructor(
    private readonly engine: LocalEngine,
    private readonly identity: Identity,
    private readonly vacm: Vacm,
    private readonly reader: BerReader,
    private readonly peer: Peer,
    private readonly header: Header,
    private readonly parameters: UsmParameters,
  ) {}

  /** The steps are those of RFC 3414 section 3.2. */
  process(users: Users): AcceptedMessage | Buffer | undefined {
    const { identity, reader, parameters } = this;
    const { level } = this.header;
    const { engineId, userName } = parameters;
    const { sendingEngines } = this.engine;

    checkMessageData(reader); // RFC 3412 section 7.2 step 2.

    // Step 3. A message with no engine ID is discovery (section 4), and is not reported.
    const isLocal = isSameEngine(engineId, identity.engineId);
    if (!isLocal && !(sendingEngines && isOfEngineIdSize(engineId))) {
      return this.#report("usmStatsUnknownEngineIDs", { userName }, engineId.length === 0);
    }
    // Step 4.
    const user = (this.#user = users.find(userName));
    if (!user) return this.#report("usmStatsUnknownUserNames", { userName });
    // Step 5. An unauthenticated request is refused here too, since authorizationError would echo
    // its varbinds.
    const isSigned = level !== Level.NoAuthNoPriv;
    if (level > user.level || (level < user.level && !isSigned && !this.#hasNoAuthAccess(user))) {
      return this.#report("usmStatsUnsupportedSecLevels", { userName });
    }
    const keys = isLocal ? user.keys : sendingEngines!.keysOf(user, parameters);
    const auth = isSigned ? keys.auth : undefined;
    if (auth) {
      // Step 6.
      if (!auth.verify(reader.bytes, parameters.digestStart, parameters.digestLength)) {
        return this.#report("usmStatsWrongDigests", { userName });
      }
      // Step 7a. At a receiver it must wait until the PDU shows which engine is authoritative.
      if (!sendingEngines && !this.#isTimely()) return this.#reportTime(keys);
    }
    // Step 8.
    const isEncrypted = level === Level.AuthPriv;
    this.#scoped = isEncrypted
      ? decryptScopedPdu(reader, parameters, keys.priv!)
      : readScopedPdu(reader);
    if (!this.#scoped) return this.#report("usmStatsDecryptionErrors", { userName });
    if (sendingEngines) {
      if (this.#scoped.pdu.type === PduType.Trap) {
        // Step 7b.
        if (auth && !sendingEngines.accept(reader.bytes, parameters, keys)) {
          return this.#report("usmStatsNotInTimeWindows", { userName });
        }
      } else if (!isLocal) {
        // RFC 3412 section 7.2 step 13a. The report lets the sender of an inform discover us again.
        return this.#report("usmStatsUnknownEngineIDs", { userName });
      } else if (auth && !this.#isTimely()) return this.#reportTime(keys);
    }
    return this.#dispatch(user, level === user.level ? keys : { userName, auth }, this.#scoped);
  }

  #isTimely(): boolean {
    return this.identity.isTimely(this.parameters.boots, this.parameters.time);
  }

  /** Zeros ask for the time, as the second half of discovery. */
  #reportTime({ userName, auth }: LocalizedKeys): Buffer | undefined {
    const { boots, time } = this.parameters;
    return this.#report("usmStatsNotInTimeWindows", { userName, auth }, boots + time === 0);
  }

  /** Only a manager can give a user that has keys an access row for noAuthNoPriv. */
  #hasNoAuthAccess({ config }: User): boolean {
    const member = this.vacm.member(USM, config.name);
    const isNoAuth = ({ level, model }: Access): boolean =>
      level === Level.NoAuthNoPriv && (model === USM || model === SecurityModel.Any);
    return !!member && this.vacm.group(member.group).some(isNoAuth);
  }

  #dispatch(
    user: User,
    securityKeys: SecurityKeys,
    scoped: ScopedPdu,
  ): AcceptedMessage | Buffer | undefined {
    const { identity, header, vacm } = this;
    const { contextEngineId, contextName, pdu } = scoped;
    const { name } = user.config;
    if (pdu.type === PduType.Response || pdu.type === PduType.Report)
      return this.#dropUnexpected(pdu, name);
    const context = contextName.length === 0 ? "" : contextName.toString();
    const access = vacm.accessOf(USM, name, header.level, context);
    const authPrivUser = header.level === Level.AuthPriv ? user : undefined;
    const principal = access
      ? new AccessRights(vacm, access, name, header.level, name, authPrivUser)
      : withoutAccess(name, name);
    const signed = securityKeys.auth && this.reader.bytes;
    const request = new UserRequest(
      principal,
      context,
      signed,
      header,
      identity,
      securityKeys,
      scoped,
    );
    const { contexts } = this.engine;
    if (contexts) {
      if (!isRequestType(pdu.type)) return request; // The dispatcher finds no application for it.
      if (!this.#isLocalContext(contextEngineId))
        return this.#report("snmpUnknownPDUHandlers", securityKeys, false, "unknown-engine-id");
      // RFC 3415 section 3.2 steps 1 to 3.
      if (!contexts.has(context)) return this.#report("snmpUnknownContexts", securityKeys);
    }
    if (access) return request;
    const reason = header.level < user.level ? "wrong-security-level" : "no-access";
    this.engine.refuse(reason, this.peer, name);
    return isConfirmed(pdu) ? encodeDenial(this.engine, request) : undefined;
  }

  /** RFC 3412 section 4.2.2.1. Some managers leave the context engine ID empty. */
  #isLocalContext(contextEngineId: Buffer): boolean {
    return (
      isSameEngine(contextEngineId, this.identity.engineId) ||
      contextEngineId.length === 0 ||
      contextEngineId.equals(LOCAL_ENGINE_ID) ||
      !!this.engine.hasContextEngine?.(contextEngineId)
    );
  }

  /** RFC 3412 section 7.2 step 10a: it answers no request of ours, so no dispatcher sees it. */
  #dropUnexpected({ type }: Pdu, user: string): Buffer | undefined {
    if (type === PduType.Response) this.engine.counters.snmpInGetResponses++;
    this.engine.refuse("not-a-request", this.peer, user);
    return undefined;
  }

  /** RFC 3412 section 7.1 step 3. */
  #report(
    counter: ReportedCounter,
    securityKeys: SecurityKeys,
    isDiscovery = false,
    reason: Refusal["reason"] = REASONS[counter],
  ): Buffer | undefined {
    const { engine, identity, header } = this;
    const isPlain = header.level !== Level.AuthPriv;
    const scoped =
      this.#scoped ?? (isPlain ? unlessMalformed(readScopedPdu, this.reader) : undefined);
    const count = ++engine.counters[counter];
    if (!isDiscovery) engine.refuse(reason, this.peer, this.#user?.config.name);
    if (!(scoped ? isConfirmed(scoped.pdu) : header.isReportable)) return undefined;
    const report = reportPdu(counter, count, scoped?.pdu.requestId ?? 0);
    return encodeReport(header, identity, securityKeys, report);
  }
}

/** Devices send traps under IDs that RFC 3411 forbids, such as one of four bytes or all zeros. */
function isOfEngineIdSize({ length }: Buffer): boolean {
  return length > 0 && length <= 32;
}

function encodeReport({ id }: Header, identity: Identity, keys: SecurityKeys, report: Pdu): Buffer {
  const scope = { contextEngineId: identity.engineId, contextName: NO_BYTES };
  return encodeV3Message(id, identity, keys, scope, report);
}

class UserRequest implements AcceptedMessage {
  readonly version = Version.V3;
  readonly pdu: Pdu;
  readonly maxSize: number;

  constructor(
    readonly principal: Principal,
    readonly context: string,
    readonly signed: Buffer | undefined,
    private readonly header: Header,
    private readonly identity: Identity,
    private readonly securityKeys: SecurityKeys,
    private readonly scoped: ScopedPdu,
  ) {
    this.pdu = scoped.pdu;
    this.maxSize = header.maxSize;
  }

  get overhead(): number {
    return v3Overhead(this.identity, this.securityKeys, this.scoped);
  }

  encode(response: Pdu): Buffer {
    return encodeV3Message(this.header.id, this.identity, this.securityKeys, this.scoped, response);
  }

  encodeReport(counter: ReportedCounter, count: number): Buffer | undefined {
    if (!isConfirmed(this.pdu)) return undefined;
    const report = reportPdu(counter, count, this.pdu.requestId);
    return encodeReport(this.header, this.identity, this.securityKeys, report);
  }

  get contextEngineId(): Buffer {
    return this.scoped.contextEngineId;
  }
}
