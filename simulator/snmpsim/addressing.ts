// Which file answers a request: by its community or context, the endpoint that it came to, and its sender.
import { posix } from "node:path";
import { unmapped } from "../../agent/base/address.js";
import { Version } from "../../agent/message/community-message.js";
import { type Pdu, PduType } from "../../agent/message/pdu.js";
import type { Admitted, MessageModel } from "../../agent/security/admission.js";
import { UdpListener } from "../../agent/transport/udp.js";
import type { ContextResolver } from "../device/device-engine.js";
import {
  admitTo,
  type Arrival,
  type Gate,
  isRequest,
  peekCommunity,
  redirected,
} from "../device/gate.js";
import { type DataFiles, SELF } from "./data-files.js";
import { endpointAt, type EngineRules } from "./rules.js";

/** A v3 message on its way through the USM, which asks about its context once it has read that. */
interface Passage {
  readonly arrival: Arrival;
  contextEngine?: string;
  chosen?: string | undefined;
}

export class Addressing implements Gate, ContextResolver {
  readonly usher = this;
  #passage: Passage | undefined;

  constructor(
    private readonly rules: EngineRules,
    private readonly files: DataFiles,
  ) {}

  admit(arrival: Arrival, inner: MessageModel): Admitted | Buffer | undefined {
    const { reader, version, peer } = arrival;
    const passage: Passage = (this.#passage = { arrival });
    if (version !== Version.V3) passage.chosen = this.#byCommunity(peekCommunity(reader), arrival);
    const outcome =
      passage.chosen === undefined
        ? inner.admit(reader, version, peer)
        : admitTo(passage.chosen, true, arrival);
    this.#passage = undefined;
    if (!isRequest(outcome)) return outcome;
    return redirected(outcome, passage.chosen ?? outcome.context, this.#bounded(outcome.pdu));
  }

  answersFor(contextEngineId: Buffer): boolean {
    const name = `0x${contextEngineId.toString("hex")}`;
    this.#passage!.contextEngine = name;
    return this.files.hasBranch(name);
  }

  leadsAnywhere(contextName: string): boolean {
    const passage = this.#passage;
    if (!passage) return this.files.find(contextName) !== undefined;
    passage.chosen = this.#choose(contextName, passage.arrival, passage.contextEngine);
    return passage.chosen !== undefined;
  }

  /** Only with `--v2c-arch` does snmpsim look past a file that has the community's very name. */
  #byCommunity(community: string, arrival: Arrival): string | undefined {
    const isExact = !this.rules.isV2cArch && this.files.find(community);
    return isExact ? community : this.#choose(community, arrival);
  }

  #choose(given: string, arrival: Arrival, contextEngine?: string): string | undefined {
    const name = /^\.|\/\.|\/\/|\/$/.test(given)
      ? posix.normalize(`${given}/`).slice(0, -1)
      : given;
    const starts = contextEngine ? [`${contextEngine}/`] : [`${SELF}/`, ""];
    const firstOf = (paths: readonly string[]): string | undefined =>
      starts
        .flatMap((start) => paths.map((path) => start + path))
        .find((path) => this.files.find(path));
    const found = firstOf(this.#pathsFor(name, arrival));
    if (found !== undefined || !/^[\da-f]{32}$/.test(name)) return found;
    const spelt = this.files.nameByDigest(name);
    return spelt === undefined ? undefined : firstOf([spelt]);
  }

  /** From the most exact to the least. */
  #pathsFor(name: string, { link, peer }: Arrival): string[] {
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
