// The community-based security model, for SNMPv1 and SNMPv2c (RFC 3584 section 5.2).
import { randomInt } from "node:crypto";
import type { BerReader } from "../ber/reader.js";
import { Tag } from "../ber/tag.js";
import type { CommunityConfig } from "../config/access.js";
import type { Peer } from "../ground/address.js";
import { Networks } from "../ground/networks.js";
import type { Reporter } from "../ground/reporter.js";
import { encodeCommunityMessage, readCommunityPdu } from "../message/community-message.js";
import type { Pdu } from "../message/pdu.js";
import type { Admitted, MessageModel, Principal } from "./admission.js";
import { Rights, type Views } from "./views.js";

/** The message's header, the version, and the header of the community. */
const ENVELOPE_BYTES = 4 + 3 + 4;

const SEED = randomInt(2 ** 31);

/** Seeded in secret, so that which bucket a guess falls in says nothing of how near it came. */
function hashOf(bytes: Uint8Array, start: number, length: number): number {
  let hash = SEED;
  for (let at = start; at < start + length; at++) {
    hash = Math.imul(hash ^ bytes[at]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >> 2; // Small enough for V8 to keep unboxed.
}

class Community extends Rights implements Principal {
  readonly name: Buffer;
  readonly securityName: string;
  readonly sources: Networks | undefined;

  constructor(
    readonly config: CommunityConfig,
    views: Views,
  ) {
    super(views, config);
    this.name = Buffer.from(config.name);
    this.securityName = config.securityName ?? config.name;
    this.sources = config.from && new Networks(config.from);
  }

  /** Takes the same time wherever the names differ. */
  isNamed(bytes: Uint8Array, start: number, length: number): boolean {
    const { name } = this;
    if (length !== name.length) return false;
    let difference = 0;
    for (let at = 0; at < length; at++) difference |= name[at]! ^ bytes[start + at]!;
    return difference === 0;
  }
}

class CommunityRequest implements Admitted {
  readonly maxSize = Infinity;
  readonly context: string;

  constructor(
    readonly version: number,
    readonly principal: Community,
    readonly pdu: Pdu,
  ) {
    this.context = principal.config.context;
  }

  get overhead(): number {
    return ENVELOPE_BYTES + this.principal.name.length;
  }

  encode(response: Pdu): Buffer {
    return encodeCommunityMessage(this.version, this.principal.name, response);
  }
}

const NOBODY: readonly Community[] = [];

export class CommunityModel implements MessageModel {
  /** By the hash of the name, so that a request's bytes are looked up where they lie. */
  readonly #buckets = new Map<number, readonly Community[]>();

  constructor(
    private readonly engine: Reporter,
    private readonly views: Views,
  ) {}

  list(): CommunityConfig[] {
    return [...this.#buckets.values()].flat().map(({ config }) => config);
  }

  /** A name may stand more than once, for different sources. */
  named(name: string): CommunityConfig[] {
    const configs = this.#bucket(keyOf(name)).map(({ config }) => config);
    return configs.filter((config) => config.name === name);
  }

  add(config: CommunityConfig): void {
    const key = keyOf(config.name);
    this.#buckets.set(key, [...this.#bucket(key), new Community(config, this.views)]);
  }

  remove(name: string): boolean {
    const key = keyOf(name);
    const bucket = this.#bucket(key);
    const others = bucket.filter(({ config }) => config.name !== name);
    if (others.length > 0) this.#buckets.set(key, others);
    else this.#buckets.delete(key);
    return others.length < bucket.length;
  }

  /** RFC 3584 section 5.2.1: the first entry that has both the name and the source. */
  admit(reader: BerReader, version: number, peer: Peer): Admitted | undefined {
    const length = reader.header(Tag.OctetString);
    const { bytes, offset } = reader;
    reader.offset += length;
    const pdu = readCommunityPdu(reader, version);

    let isKnown = false;
    for (const community of this.#bucket(hashOf(bytes, offset, length))) {
      if (!community.isNamed(bytes, offset, length)) continue;
      isKnown = true;
      if (community.sources?.has(peer.address) === false) continue;
      return new CommunityRequest(version, community, pdu);
    }
    this.engine.counters.snmpInBadCommunityNames++;
    this.engine.refuse(isKnown ? "wrong-source" : "unknown-community", peer);
    return undefined;
  }

  #bucket(key: number): readonly Community[] {
    return this.#buckets.get(key) ?? NOBODY;
  }
}

function keyOf(name: string): number {
  const bytes = Buffer.from(name);
  return hashOf(bytes, 0, bytes.length);
}
