// One connection of a subagent, and the sessions on it (RFC 2741 section 7.1).
import type { Socket } from "node:net";
import type { Peer } from "../../base/address.js";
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

/** Milliseconds that a connection may stay open without a session. */
const IDLE_TIMEOUT = 10_000;

/** Hands out session IDs, which are unique among all connections. */
export interface SessionIdPool {
  /** Undefined if there are too many sessions. */
  allocateSessionId(): number | undefined;
  releaseSessionId(sessionId: number): void;
}

interface SessionEntry {
  readonly session: Session;
  readonly resources: SessionResources;
  readonly open: Open;
  /** A sysUpTime. */
  readonly openedAt: number;
}

export class Connection implements StreamOwner {
  readonly closed: Promise<unknown>;
  /** A sysUpTime. */
  readonly openedAt: number;
  /** The subagent's end. A Unix socket has none. */
  readonly peer: Peer | undefined;
  readonly #stream: MessageStream;
  readonly #sessions = new Map<number, SessionEntry>();
  readonly #idle = setTimeout(() => this.#sessions.size === 0 && void this.close(), IDLE_TIMEOUT);

  constructor(
    readonly id: number,
    socket: Socket,
    private readonly state: MasterState,
    private readonly sessionIds: SessionIdPool,
  ) {
    const { remoteAddress: address, remotePort: port = 0 } = socket;
    this.peer = address === undefined ? undefined : { address, port };
    this.openedAt = state.engine.uptime;
    this.#stream = new MessageStream(socket, measurePdu, this);
    // Section 7.1.9.
    this.closed = this.#stream.closed.then(() => this.#endAll());
  }

  get sessions(): SessionEntry[] {
    return [...this.#sessions.values()];
  }

  send(pdu: Buffer): void {
    this.#stream.send(pdu);
  }

  removeSession({ id }: Session): void {
    this.#sessions.get(id)!.resources.freeAll();
    this.#sessions.delete(id);
    this.sessionIds.releaseSessionId(id);
    this.#idle.refresh();
    this.state.onChange("session");
  }

  /** With `closeReason`, each session is sent a Close. */
  close(closeReason?: CloseReason): Promise<void> {
    this.#endAll(closeReason);
    return this.#stream.close();
  }

  onEnd(error?: FramingError): void {
    if (error) {
      const message = `an AgentX subagent sent data that cannot be parsed: ${error.message}`;
      this.state.engine.events.emit("problem", { kind: "transport", message });
    }
    void this.close(error && "parseError");
  }

  /** The step numbers are those of section 7.1, "common processing". */
  onMessage(pdu: Buffer): void {
    const header = readHeader(pdu);
    const entry = this.#sessions.get(header.sessionId);
    let payload;
    try {
      payload = readPayload(pdu);
    } catch {
      if (header.type !== Type.Response) return this.#reply(header, { error: "parseError" }); // Step 2.
      // A broken Response gets no answer. It fails its request now, rather than at the timeout.
      payload = {
        kind: "response",
        error: errorNumber("parseError"),
        index: 0,
        varbinds: [],
      } as const;
    }
    if (payload.kind === "response") return entry?.session.onResponse(header.packetId, payload);
    if (payload.kind === "open") return this.#open(header, payload);
    const varbinds = "varbinds" in payload ? payload.varbinds : []; // Step 6.
    const reply = entry ? this.#process(payload, entry) : ({ error: "notOpen" } as const); // Step 3.
    this.#reply(header, { varbinds, ...reply });
  }

  /** Section 7.1.1. */
  #open(asked: Header, open: Open): void {
    const sessionId = this.sessionIds.allocateSessionId();
    if (sessionId === undefined) return this.#reply(asked, { error: "openFailed" });
    const header = { ...asked, sessionId };
    const session = new Session(this.state.engine, this, header, open);
    this.#sessions.set(sessionId, {
      session,
      resources: new SessionResources(this.state, session),
      open,
      openedAt: this.state.engine.uptime,
    });
    this.state.onChange("session");
    this.#reply(header, {});
  }

  #process(pdu: AdministrativePdu, { session, resources }: SessionEntry): Reply {
    // Step 4. Any context is created on demand, if its name is valid in SNMP.
    const { context } = pdu;
    if (Buffer.byteLength(context) > MAX_NAME_BYTES || context.includes("\uFFFD")) {
      return { error: "unsupportedContext" };
    }
    switch (pdu.kind) {
      case "register":
        return { error: resources.register(pdu) };
      case "unregister":
        return { error: resources.unregister(pdu) };
      case "allocate":
        return resources.allocate(pdu);
      case "deallocate":
        return resources.deallocate(pdu);
      case "add":
        return { error: resources.addCapabilities(pdu) };
      case "remove":
        return { error: resources.removeCapabilities(pdu) };
      case "notify":
        return forwardNotification(pdu, this.state.registry);
      case "close":
        session.end();
        return {};
      case "ping":
        return {};
    }
  }

  #reply(header: Header, reply: Reply): void {
    this.send(responsePdu(header, { uptime: this.state.engine.uptime, ...reply })); // Step 1.
  }

  #endAll(closeReason?: CloseReason): void {
    for (const { session } of this.#sessions.values()) session.end(closeReason);
    clearTimeout(this.#idle);
  }
}
