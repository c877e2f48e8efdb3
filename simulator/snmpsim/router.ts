// Which file answers a request: by its community or context, the endpoint that it came to, and its sender.
import { posix } from "node:path";
import { unmapped } from "../../agent/base/address.js";
import { Version } from "../../agent/message/community-message.js";
import { type Pdu, PduType } from "../../agent/message/pdu.js";
import type { AcceptedMessage, MessageModel } from "../../agent/security/message-model.js";
import { UdpListener } from "../../agent/transport/udp.js";
import type { ContextResolver } from "../device/device-engine.js";
import {
  acceptWithFullAccess,
  type IncomingMessage,
  type RequestRouter,
  isRequest,
  peekCommunity,
  redirected,
} from "../device/request-router.js";
import { type DataFiles, SELF } from "./data-files.js";
import { endpointAt, type EngineRules } from "./rules.js";

/** The message that is being processed. The USM asks about its context after decoding it. */
interface PendingMessage {
  readonly incoming: IncomingMessage;
  contextEngine?: string;
  chosen?: string | undefined;
}

export class SnmpsimRouter implements RequestRouter, ContextResolver {
  readonly contextResolver = this;
  #pending: PendingMessage | undefined;

  constructor(
    private readonly rules: EngineRules,
    private readonly files: DataFiles,
  ) {}

  processIncoming(
    incoming: IncomingMessage,
    inner: MessageModel,
  ): AcceptedMessage | Buffer | undefined {
    const { reader, version, peer } = incoming;
    const pending: PendingMessage = (this.#pending = { incoming });
    if (version !== Version.V3) pending.chosen = this.#byCommunity(peekCommunity(reader), incoming);
    const outcome =
      pending.chosen === undefined
        ? inner.processIncoming(reader, version, peer)
        : acceptWithFullAccess(pending.chosen, incoming);
    this.#pending = undefined;
    if (!isRequest(outcome)) return outcome;
    return redirected(outcome, pending.chosen ?? outcome.context, this.#bounded(outcome.pdu));
  }

  hasContextEngine(contextEngineId: Buffer): boolean {
    const name = `0x${contextEngineId.toString("hex")}`;
    this.#pending!.contextEngine = name;
    return this.files.hasBranch(name);
  }

  hasContext(contextName: string): boolean {
    const pending = this.#pending;
    if (!pending) return this.files.find(contextName) !== undefined;
    pending.chosen = this.#choose(contextName, pending.incoming, pending.contextEngine);
    return pending.chosen !== undefined;
  }

  /** Without `--v2c-arch`, a file with exactly the community's name always wins. */
  #byCommunity(community: string, incoming: IncomingMessage): string | undefined {
    const isExact = !this.rules.isV2cArch && this.files.find(community);
    return isExact ? community : this.#choose(community, incoming);
  }

  #choose(given: string, incoming: IncomingMessage, contextEngine?: string): string | undefined {
    const name = /^\.|\/\.|\/\/|\/$/.test(given)
      ? posix.normalize(`${given}/`).slice(0, -1)
      : given;
    const starts = contextEngine ? [`${contextEngine}/`] : [`${SELF}/`, ""];
    const firstOf = (paths: readonly string[]): string | undefined =>
      starts
        .flatMap((start) => paths.map((path) => start + path))
        .find((path) => this.files.find(path));
    const found = firstOf(this.#pathsFor(name, incoming));
    if (found !== undefined || !/^[\da-f]{32}$/.test(name)) return found;
    const original = this.files.nameByDigest(name);
    return original === undefined ? undefined : firstOf([original]);
  }

  /** The candidate paths, most specific first. */
  #pathsFor(name: string, { link, peer }: IncomingMessage): string[] {
    const endpoint = link instanceof UdpListener && endpointAt(this.rules.endpoints, link.address);
    if (!endpoint) return [name || SELF];
    const transport = name === "" ? endpoint.transportId : `${name}/${endpoint.transportId}`;
    const sender = unmapped(peer.address).replaceAll(":", "_");
    return [`${transport}/${sender}`, transport, name || SELF];
  }

  #bounded(pdu: Pdu): Pdu {
    if (pdu.type !== PduType.GetBulk) return pdu;
    const { varbinds, errorStatus: nonRepeaters, errorIndex: repetitions } = pdu;
    const repeaters = Math.max(varbinds.length - Math.max(nonRepeaters, 0), 1);
    // With no repetition at all, a walk would never end.
    const most = Math.max(Math.floor(this.rules.maxVarbinds / repeaters), 1);
    return repetitions > most ? { ...pdu, errorIndex: most } : pdu;
  }
}
