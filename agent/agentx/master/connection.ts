// One connection of a subagent, and the sessions on it (RFC 2741 section 7.1).
import type { Socket } from "node:net";
import { MAX_NAME_BYTES } from "../../config/limits.js";
import type { FramingError } from "../../transport/framer.js";
import { MessageStream, type StreamOwner } from "../../transport/message-stream.js";
import { type CloseReason, errorNumber, type Header, Type } from "../protocol.js";
import { measurePdu, readHeader } from "../reader.js";
import { type Reply, responsePdu } from "../writer.js";
import { type MasterState, SessionResources } from "./session-resources.js";
import { forwardNotification } from "./notify.js";
import { type Open, type AdministrativePdu, readPayload } from "./payloads.js";
import { Session } from "./session.js";

/** For how many milliseconds a connection may hold a place with no session. */
const IDLE_TIMEOUT = 10_000;

/** Hands out session IDs, which are unique among all connections. */
export interface SessionIdPool {
  /** Undefined if there are too many sessions. */
  allocateSessionId(): number | undefined;
  releaseSessionId(sessionId: number): void;
}

interface SessionEntry {
  readonly session: Session;
  readonly holdings: SessionResources;
}

export class Connection implements StreamOwner {
  readonly closed: Promise<unknown>;
  readonly #stream: MessageStream;
  readonly #members = new Map<number, SessionEntry>();
  readonly #idle = setTimeout(() => this.#members.size === 0 && void this.close(), IDLE_TIMEOUT);

  constructor(
    socket: Socket,
    private readonly commons: MasterState,
    private readonly doorkeeper: SessionIdPool,
  ) {
    this.#stream = new MessageStream(socket, measurePdu, this);
    // Section 7.1.9.
    this.closed = this.#stream.closed.then(() => this.#endAll());
  }

  send(pdu: Buffer): void {
    this.#stream.send(pdu);
  }

  forget({ id }: Session): void {
    this.#members.get(id)!.holdings.freeAll();
    this.#members.delete(id);
    this.doorkeeper.releaseSessionId(id);
    this.#idle.refresh();
  }

  /** With `tell`, each session is sent a Close. */
  close(tell?: CloseReason): Promise<void> {
    this.#endAll(tell);
    return this.#stream.close();
  }

  onEnd(fault?: FramingError): void {
    if (fault) {
      const message = `what an AgentX subagent sent cannot be read: ${fault.message}`;
      this.commons.engine.events.emit("problem", { kind: "transport", message });
    }
    void this.close(fault && "parseError");
  }

  /** The steps are those of the common processing. */
  onMessage(pdu: Buffer): void {
    const header = readHeader(pdu);
    const member = this.#members.get(header.sessionId);
    let payload;
    try {
      payload = readPayload(pdu);
    } catch {
      if (header.type !== Type.Response) return this.#reply(header, { error: "parseError" }); // 2.
      // A broken Response gets no answer. It fails its request now, rather than at the timeout.
      payload = {
        kind: "response",
        error: errorNumber("parseError"),
        index: 0,
        varbinds: [],
      } as const;
    }
    if (payload.kind === "response") return member?.session.onResponse(header.packetId, payload);
    if (payload.kind === "open") return this.#open(header, payload);
    const varbinds = "varbinds" in payload ? payload.varbinds : []; // 6.
    const reply = member ? this.#grant(payload, member) : ({ error: "notOpen" } as const); // 3.
    this.#reply(header, { varbinds, ...reply });
  }

  /** Section 7.1.1. */
  #open(asked: Header, open: Open): void {
    const sessionId = this.doorkeeper.allocateSessionId();
    if (sessionId === undefined) return this.#reply(asked, { error: "openFailed" });
    const header = { ...asked, sessionId };
    const session = new Session(this.commons.engine, this, header, open);
    this.#members.set(sessionId, {
      session,
      holdings: new SessionResources(this.commons, session),
    });
    this.#reply(header, {});
  }

  #grant(petition: AdministrativePdu, { session, holdings }: SessionEntry): Reply {
    // Step 4. Contexts are made as they are named, if a manager could name them too.
    const { context } = petition;
    if (Buffer.byteLength(context) > MAX_NAME_BYTES || context.includes("\uFFFD")) {
      return { error: "unsupportedContext" };
    }
    switch (petition.kind) {
      case "register":
        return { error: holdings.register(petition) };
      case "unregister":
        return { error: holdings.unregister(petition) };
      case "allocate":
        return holdings.allocate(petition);
      case "deallocate":
        return holdings.deallocate(petition);
      case "add":
        return { error: holdings.addCapabilities(petition) };
      case "remove":
        return { error: holdings.removeCapabilities(petition) };
      case "notify":
        return forwardNotification(petition, this.commons.registry);
      case "close":
        session.end();
        return {};
      case "ping":
        return {};
    }
  }

  #reply(header: Header, reply: Reply): void {
    this.send(responsePdu(header, { uptime: this.commons.engine.uptime, ...reply })); // Step 1.
  }

  #endAll(tell?: CloseReason): void {
    for (const { session } of this.#members.values()) session.end(tell);
    clearTimeout(this.#idle);
  }
}
