// The dispatcher (RFC 3412 section 4.2): bytes in, bytes out. It knows no socket and no MIB.
import { BerError, BerReader } from "./ber/reader.js";
import type { Engine } from "./engine/engine.js";
import type { Peer } from "./base/address.js";
import { readVersion } from "./message/community-message.js";
import { Responder } from "./operations/responder.js";
import type { Admitted, MessageModel } from "./security/admission.js";
import type { Tap } from "./tap.js";
import type { Link, Receiver } from "./transport/link.js";

export class Dispatcher implements Receiver {
  /** By the number in a message's version field. */
  readonly models: (MessageModel | undefined)[] = [];
  tap: Tap | undefined;
  readonly #responder: Responder;

  constructor(readonly engine: Engine) {
    this.#responder = new Responder(engine, this);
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
      const admitted = model.admit(reader, version, peer);
      if (admitted instanceof Uint8Array) this.send(admitted, peer, link.forRefusals ?? link);
      else if (admitted) this.respond(admitted, peer, link);
    } catch (error) {
      if (!(error instanceof BerError)) return this.engine.reportBug(error);
      this.engine.counters.snmpInASNParseErrs++;
      this.engine.refuse("malformed", peer);
    }
  }

  protected respond(admitted: Admitted, peer: Peer, link: Link): void {
    this.#responder.respond(admitted, peer, link);
  }

  send(message: Buffer, peer: Peer, link: Link): void {
    this.engine.counters.snmpOutPkts++;
    link.send(message, peer);
  }

  /** Resolves once the requests that are now in flight have been answered. */
  async drain(): Promise<void> {
    while (this.engine.loading) await this.engine.loading;
    return this.#responder.drain();
  }
}
