// The community-based security model, for SNMPv1 and SNMPv2c (RFC 3584 section 5.2).
import type { BerReader } from "../ber/reader.js";
import type { Engine } from "../engine.js";
import { encodeCommunityMessage, readCommunityPdu } from "../message/community-message.js";
import type { Pdu } from "../message/pdu.js";
import type { Peer } from "../transport/link.js";
import type { Admitted, MessageModel, Principal } from "./admission.js";

export interface Community extends Principal {
  readonly name: Uint8Array;
  readonly context: string;
}

/** The message's header, the version, and the header of the community. */
const ENVELOPE_BYTES = 4 + 3 + 4;

class CommunityRequest implements Admitted {
  readonly maxSize = Infinity;
  readonly context: string;

  constructor(
    readonly version: number,
    readonly principal: Community,
    readonly pdu: Pdu,
  ) {
    this.context = principal.context;
  }

  get overhead(): number {
    return ENVELOPE_BYTES + this.principal.name.length;
  }

  encode(response: Pdu): Buffer {
    return encodeCommunityMessage(this.version, this.principal.name, response);
  }
}

export class CommunityModel implements MessageModel {
  constructor(
    private readonly engine: Engine,
    public communities: readonly Community[],
  ) {}

  admit(reader: BerReader, version: number, peer: Peer): Admitted | undefined {
    const name = reader.octets();
    const pdu = readCommunityPdu(reader, version);
    const community = this.communities.find((each) => name.equals(each.name));
    if (community) return new CommunityRequest(version, community, pdu);
    this.engine.counters.snmpInBadCommunityNames++;
    this.engine.refuse("unknown-community", peer);
    return undefined;
  }
}
