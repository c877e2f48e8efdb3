// Answers the requests of one session (RFC 2741 sections 7.2.2 to 7.2.4).
import type { Pending } from "../../base/pending.js";
import type { Varbind } from "../../message/pdu.js";
import { Failure } from "../../message/response.js";
import type { Operations } from "./operations.js";
import type { CloseReason, ErrorName, Header } from "../protocol.js";
import type { Read, SetPhase } from "./payloads.js";
import { SetPhases } from "./set-phases.js";
import { responsePdu } from "../writer.js";

/** A master awaits each phase before it sends the next (section 7.2.4), so few ever queue. */
const MAX_QUEUED_PHASES = 16;

type Answer = readonly Varbind[] | Failure | ErrorName;

interface Channel {
  readonly timeout: number;
  send(pdu: Buffer): void;
  end(why: string, closeReason: CloseReason): void;
}

/** Section 7.2.2 step 1. */
export function responseTo(request: Header, answer: Answer): Buffer {
  if (typeof answer === "string") return responsePdu(request, { error: answer });
  if (!(answer instanceof Failure)) return responsePdu(request, { varbinds: answer });
  return responsePdu(request, { error: answer.status, index: answer.position });
}

/** net-snmp retransmits a request every second, even over a stream. Each is processed only once. */
export class SubagentDispatcher {
  readonly #sets: SetPhases;
  /** By packet ID. */
  readonly #inFlight = new Map<number, Promise<void>>();
  #queuedPhases = 0;
  #lastPhase: { readonly header: Header; readonly response: Buffer } | undefined;
  #isStopped = false;

  constructor(
    private readonly operations: Operations,
    private readonly channel: Channel,
  ) {
    this.#sets = new SetPhases(operations, channel.timeout, () => {
      channel.end(`the master left a SET unfinished for ${channel.timeout} ms`, "timeouts");
    });
  }

  dispatch(header: Header, request: Read | SetPhase): void {
    if (request.kind === "cleanup") return void this.#runPhase(header, request); // CleanupSet has no response.
    if (this.#inFlight.has(header.packetId)) return;
    const response = this.#respond(header, request);
    if (!(response instanceof Promise)) return this.channel.send(response);
    const sent = response.then((late) => {
      this.#inFlight.delete(header.packetId);
      this.channel.send(late);
    });
    this.#inFlight.set(header.packetId, sent);
  }

  /** Refuses new requests, but finishes a SET that has begun. */
  stop(): void {
    this.#isStopped = true;
  }

  async drain(): Promise<void> {
    await this.#sets.drain();
    await Promise.all(this.#inFlight.values());
  }

  /** Called when the session is lost. */
  async abandon(): Promise<void> {
    await this.#sets.abandon();
    await this.drain();
  }

  #respond(header: Header, request: Read | SetPhase): Pending<Buffer> {
    const last = this.#lastPhase;
    if (last && isSamePdu(last.header, header)) return last.response;
    if (this.#isStopped && "context" in request) return responseTo(header, "processingError");
    if ("ranges" in request) {
      const outcome = this.operations.read(request);
      if (outcome instanceof Promise) return outcome.then((late) => responseTo(header, late));
      return responseTo(header, outcome);
    }
    return this.#runPhase(header, request).then((answer) => {
      this.#lastPhase = { header, response: responseTo(header, answer) };
      return this.#lastPhase.response;
    });
  }

  async #runPhase({ transactionId }: Header, phase: SetPhase): Promise<Answer> {
    if (this.#queuedPhases >= MAX_QUEUED_PHASES) {
      this.channel.end("the master sent the phases of SETs without waiting", "protocolError");
      return "processingError";
    }
    this.#queuedPhases++;
    const outcome = await this.#sets.run(transactionId, phase);
    this.#queuedPhases--;
    return outcome ?? "noError";
  }
}

function isSamePdu(a: Header, b: Header): boolean {
  return a.packetId === b.packetId && a.transactionId === b.transactionId && a.type === b.type;
}
