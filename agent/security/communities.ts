// The community-based security model, for SNMPv1 and SNMPv2c (RFC 3584 section 5.2).
import { randomInt } from "node:crypto";
import type { BerReader } from "../ber/reader.js";
import { Tag } from "../ber/tag.js";
import type { CommunityConfig } from "../config/access.js";
import type { Peer } from "../base/address.js";
import type { Reporter } from "../base/reporter.js";
import {
  communityOverhead,
  encodeCommunityMessage,
  readCommunityPdu,
  Version,
} from "../message/community-message.js";
import { isRequestType, type Pdu } from "../message/pdu.js";
import { Level } from "../message/v3-message.js";
import {
  type AcceptedMessage,
  type MessageModel,
  withoutAccess,
  type Principal,
} from "./message-model.js";
import { encodeDenial } from "./denial.js";
import { AccessRights, SecurityModel, type Vacm } from "./vacm.js";

/** An active row of snmpCommunityTable. */
export interface Community {
  /** snmpCommunityIndex. */
  readonly label: string;
  readonly name: Uint8Array;
  readonly securityName: string;
  /** The security name that handlers get. Unlike `securityName`, communities may share it. */
  readonly shownName: string;
  readonly context: string;
  /** Returns a sender's maximum message size, or undefined if it may not use this community. */
  readonly sources: ((peer: Peer) => number | undefined) | undefined;
  /** Absent if a manager made it. */
  readonly configured: CommunityConfig | undefined;
}

const SEED = randomInt(2 ** 31);

/** The seed is secret, so timing does not reveal how close a guess is to a community. */
function hashOf(bytes: Uint8Array, start: number, length: number): number {
  let hash = SEED;
  for (let at = start; at < start + length; at++) {
    hash = Math.imul(hash ^ bytes[at]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >> 2; // Small enough for V8 to keep unboxed.
}

/** Compares in constant time. */
function isNamed({ name }: Community, bytes: Uint8Array, start: number, length: number): boolean {
  if (length !== name.length) return false;
  let difference = 0;
  for (let at = 0; at < length; at++) difference |= name[at]! ^ bytes[start + at]!;
  return difference === 0;
}

class CommunityRequest implements AcceptedMessage {
  readonly context: string;

  constructor(
    readonly version: number,
    private readonly community: Community,
    readonly principal: Principal,
    readonly pdu: Pdu,
    readonly maxSize: number,
  ) {
    this.context = community.context;
  }

  get overhead(): number {
    return communityOverhead(this.community.name);
  }

  encode(response: Pdu): Buffer {
    return encodeCommunityMessage(this.version, this.community.name, response);
  }
}

const NO_COMMUNITIES: readonly Community[] = [];

export class CommunityModel implements MessageModel {
  /** By a hash of the name, so that a request's bytes are looked up without copying. */
  readonly #buckets = new Map<number, Community[]>();

  constructor(
    private readonly engine: Reporter,
    private readonly vacm: Vacm,
  ) {}

  list(): Community[] {
    return [...this.#buckets.values()].flat();
  }

  named(name: Uint8Array): Community[] {
    return this.#bucket(keyOf(name)).filter((each) => isNamed(each, name, 0, name.length));
  }

  /** Configured communities come first, in order, so that no manager's row overrides them. */
  add(community: Community): void {
    const bucket = this.#buckets.get(keyOf(community.name));
    if (!bucket) return void this.#buckets.set(keyOf(community.name), [community]);
    const isBefore = ({ configured, label }: Community): boolean =>
      !!configured || (!community.configured && byIndex(label, community.label) < 0);
    bucket.splice(bucket.findLastIndex(isBefore) + 1, 0, community);
  }

  remove({ name, label, configured }: Community): void {
    const isOther = (each: Community): boolean =>
      each.label !== label || each.configured !== configured;
    const others = this.#bucket(keyOf(name)).filter(isOther);
    if (others.length > 0) this.#buckets.set(keyOf(name), others);
    else this.#buckets.delete(keyOf(name));
  }

  /** RFC 3584 section 5.2.1: the first entry that has both the name and the source. */
  processIncoming(
    reader: BerReader,
    version: number,
    peer: Peer,
  ): AcceptedMessage | Buffer | undefined {
    const length = reader.header(Tag.OctetString);
    const { bytes, offset } = reader;
    reader.offset += length;
    const pdu = readCommunityPdu(reader, version);

    let isKnown = false;
    for (const community of this.#bucket(hashOf(bytes, offset, length))) {
      if (!isNamed(community, bytes, offset, length)) continue;
      isKnown = true;
      const maxSize = community.sources ? community.sources(peer) : Infinity;
      if (maxSize !== undefined) return this.#authorize(community, version, pdu, maxSize, peer);
    }
    this.engine.counters.snmpInBadCommunityNames++;
    this.engine.refuse(isKnown ? "wrong-source" : "unknown-community", peer);
    return undefined;
  }

  #authorize(
    community: Community,
    version: number,
    pdu: Pdu,
    maxSize: number,
    peer: Peer,
  ): AcceptedMessage | Buffer {
    const { securityName, shownName, context } = community;
    const model = version === Version.V1 ? SecurityModel.V1 : SecurityModel.V2c;
    const access = this.vacm.accessOf(model, securityName, Level.NoAuthNoPriv, context);
    const principal = access
      ? new AccessRights(this.vacm, access, shownName, community)
      : withoutAccess(shownName);
    const request = new CommunityRequest(version, community, principal, pdu, maxSize);
    // Only a request is answered with a denial.
    if (access || !isRequestType(pdu.type)) return request;
    this.engine.counters.snmpInBadCommunityUses++;
    this.engine.refuse("no-access", peer);
    return encodeDenial(this.engine, request);
  }

  #bucket(key: number): readonly Community[] {
    return this.#buckets.get(key) ?? NO_COMMUNITIES;
  }
}

const keyOf = (name: Uint8Array): number => hashOf(name, 0, name.length);

const byIndex = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
