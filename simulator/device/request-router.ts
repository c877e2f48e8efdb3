// Routes requests to files by name. Files come and go, so their names are in no community table.
import type { BerReader } from "../../agent/ber/reader.js";
import type { Peer } from "../../agent/base/address.js";
import {
  communityOverhead,
  encodeCommunityMessage,
  readCommunityPdu,
  Version,
} from "../../agent/message/community-message.js";
import type { Pdu } from "../../agent/message/pdu.js";
import type { AcceptedMessage, MessageModel } from "../../agent/security/message-model.js";
import { EVERYTHING } from "../../agent/security/view.js";
import type { Link } from "../../agent/transport/link.js";
import { deferrable, Deferred } from "../base/deferral.js";
import type { Sources } from "../base/source.js";
import { DeviceDispatcher } from "./device-dispatcher.js";
import type { ContextResolver } from "./device-engine.js";

/** Runs before the engine's message processing model, `inner`, and may pass a message on to it. */
export interface RequestRouter {
  readonly contextResolver?: ContextResolver;
  /** Whether it accepts requests with full rights, without a configured community. */
  readonly isOpen?: boolean;
  processIncoming(
    incoming: IncomingMessage,
    inner: MessageModel,
  ): AcceptedMessage | Buffer | undefined;
}

/** A message whose version has been read. */
export interface IncomingMessage {
  readonly reader: BerReader;
  readonly version: number;
  readonly peer: Peer;
  readonly link: Link;
}

export class RoutingDispatcher extends DeviceDispatcher {
  /** The link of the message that is being received. */
  #link: Link | undefined;
  /** How many requests wait for a file. */
  #deferred = 0;

  override receive(message: Buffer, peer: Peer, link: Link): void {
    this.#link = link;
    super.receive(message, peer, link);
  }

  useRouter(router: RequestRouter): void {
    for (const [number, inner] of this.models.entries()) {
      this.models[number] = inner && {
        processIncoming: (reader, version, peer) =>
          this.#processIncoming(router, { reader, version, peer, link: this.#link! }, inner),
      };
    }
  }

  #processIncoming(
    router: RequestRouter,
    incoming: IncomingMessage,
    inner: MessageModel,
  ): AcceptedMessage | Buffer | undefined {
    const outcome = deferrable(() => {
      const accepted = router.processIncoming(incoming, inner);
      // The router has looked up every context but the default one.
      if (isRequest(accepted) && accepted.context === "") this.engine.served?.get("");
      return accepted;
    });
    if (!(outcome instanceof Deferred)) return outcome;
    this.#receiveAgain(incoming, outcome.ready);
    return undefined;
  }

  #receiveAgain({ reader, peer, link }: IncomingMessage, ready: Promise<void>): void {
    const { counters, limits } = this.engine;
    if (this.#deferred >= limits.maxWaitingRequests) {
      counters.shedRequests++;
      return;
    }
    this.#deferred++;
    ready
      .finally(() => this.#deferred--)
      .then(() => {
        counters.snmpInPkts--; // It was counted when it came.
        this.receive(reader.bytes, peer, link);
      })
      .catch((error: unknown) => this.engine.reportBug(error));
  }
}

export function peekCommunity(reader: BerReader): string {
  const { offset } = reader;
  const name = reader.octets().toString();
  reader.offset = offset;
  return name;
}

/** Accepts a v1 or v2c request to a context with full rights, without checking its community. */
export function acceptWithFullAccess(
  context: string,
  { reader, version }: IncomingMessage,
): AcceptedMessage {
  const name = reader.octets();
  return {
    version,
    context,
    principal: { securityName: context, read: EVERYTHING, write: EVERYTHING },
    pdu: readCommunityPdu(reader, version),
    maxSize: Infinity,
    overhead: communityOverhead(name),
    encode: (response) => encodeCommunityMessage(version, name, response),
  };
}

/** The same request, for another context or with another PDU. */
export function redirected(
  request: AcceptedMessage,
  context: string,
  pdu: Pdu = request.pdu,
): AcceptedMessage {
  const { version, principal, signed, maxSize, overhead } = request;
  const encode = (response: Pdu): Buffer => request.encode(response);
  const encodeReport: AcceptedMessage["encodeReport"] = (...report) =>
    request.encodeReport?.(...report);
  return { version, context, principal, pdu, signed, maxSize, overhead, encode, encodeReport };
}

export const isRequest = (
  outcome: AcceptedMessage | Buffer | undefined,
): outcome is AcceptedMessage => outcome !== undefined && !(outcome instanceof Uint8Array);

/**
 * Serves each file under the community of its name. If access is configured, the community must be
 * configured too, and has only the rights given there.
 */
export class FileCommunities implements RequestRouter {
  /** Configured communities that have been served from a file of their name. */
  readonly #withOwnFile = new Set<string>();

  /** `isOpen` means that no access is configured, so that any file's name may read and write. */
  constructor(
    private readonly sources: Sources,
    readonly isOpen: boolean,
  ) {}

  processIncoming(
    incoming: IncomingMessage,
    inner: MessageModel,
  ): AcceptedMessage | Buffer | undefined {
    const { reader, version, peer } = incoming;
    if (version === Version.V3) return inner.processIncoming(reader, version, peer);
    const name = peekCommunity(reader);
    if (this.isOpen && this.sources.find(name)) return acceptWithFullAccess(name, incoming);
    const outcome = inner.processIncoming(reader, version, peer);
    if (!isRequest(outcome) || outcome.context !== "") return outcome;
    if (this.sources.find(name)) {
      this.#withOwnFile.add(name);
      return redirected(outcome, name);
    }
    // While its file is missing, the default context would answer with another device's values.
    return this.#withOwnFile.has(name) ? undefined : outcome;
  }
}
