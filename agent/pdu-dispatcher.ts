// The dispatcher (RFC 3412 section 4.2): bytes in, bytes out. It knows no socket and no MIB.
import { BerError, BerReader } from "./ber/reader.js";
import type { Peer } from "./base/address.js";
import type { Reporter } from "./base/reporter.js";
import { readVersion } from "./message/community-message.js";
import { PduType } from "./message/pdu.js";
import type { AcceptedMessage, Application, MessageModel } from "./security/message-model.js";
import type { Tap } from "./tap.js";
import type { Link, Receiver } from "./transport/link.js";

interface Host extends Reporter {
  /** Messages wait for it. */
  readonly loading?: Promise<void> | undefined;
}

/** The message path of both an agent and a notification receiver. */
export class PduDispatcher<Engine extends Host> implements Receiver {
  /** By the number in a message's version field. */
  readonly models: (MessageModel | undefined)[] = [];
  tap: Tap | undefined;
  #applications: readonly Application<Link>[] = [];

  constructor(readonly engine: Engine) {}

  /** RFC 3412 section 4.3: the application gets the PDUs of its types. */
  register(application: Application<Link>): void {
    this.#applications = this.#applications.concat(application);
  }

  receive(message: Buffer, peer: Peer, link: Link): void {
    const { loading } = this.engine;
    if (loading) return void loading.then(() => this.receive(message, peer, link));
    this.tap?.received(message, peer);
    this.engine.counters.snmpInPkts++;
    try {
      const reader = new BerReader(message);
      const version = readVersion(reader);
      const model = this.models[version];
      if (!model) {
        this.engine.counters.snmpInBadVersions++;
        return this.engine.refuse("bad-version", peer);
      }
      const accepted = model.processIncoming(reader, version, peer);
      if (accepted instanceof Uint8Array) this.send(accepted, peer, link.forRefusals ?? link);
      else if (accepted) this.respond(accepted, peer, link);
    } catch (error) {
      if (!(error instanceof BerError)) return this.engine.reportBug(error);
      this.engine.counters.snmpInASNParseErrs++;
      this.engine.refuse("malformed", peer);
    }
  }

  /** Section 4.2.2.1: hands the PDU to the application that is registered for its type. */
  protected respond(accepted: AcceptedMessage, peer: Peer, link: Link): void {
    const { type } = accepted.pdu;
    for (const application of this.#applications) {
      if (application.takes(type)) return application.processPdu(accepted, peer, link);
    }
    const { counters } = this.engine;
    if (type === PduType.Response) counters.snmpInGetResponses++;
    else if (type === PduType.Trap || type === PduType.TrapV1) counters.snmpInTraps++;
    const count = ++counters.snmpUnknownPDUHandlers;
    this.engine.refuse("not-a-request", peer, accepted.principal.user);
    const report = accepted.encodeReport?.("snmpUnknownPDUHandlers", count);
    if (report) this.send(report, peer, link.forRefusals ?? link);
  }

  send(message: Buffer, peer: Peer, link: Link): void {
    this.engine.counters.snmpOutPkts++;
    link.send(message, peer);
  }

  /** Resolves once the requests that are now in flight have been answered. */
  async drain(): Promise<void> {
    while (this.engine.loading) await this.engine.loading;
    for (const application of this.#applications) await application.drain?.();
  }
}
