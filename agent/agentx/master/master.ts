// An AgentX master (RFC 2741): subagents' objects are served as the engine's own.
import { type AddressInfo, createServer, type Socket } from "node:net";
import { messageOf } from "../../../support/errors.js";
import type { Engine } from "../../engine/engine.js";
import { isLoopback, parseMasterAddress, unmapped } from "../../base/address.js";
import { nextId } from "../../base/integers.js";
import type { Registry } from "../../handlers/registry.js";
import { Connection, type SessionIdPool } from "./connection.js";
import type { MasterChange, MasterState } from "./session-resources.js";
import { IndexAllocator } from "./index-allocator.js";
import { type Access, listenOnPath, listenOnPort } from "./socket.js";

/** The limit on sessions, and also on connections. */
export const MAX_SESSIONS = 1024;

export class Master implements SessionIdPool {
  readonly #server = createServer({ allowHalfOpen: true, noDelay: true });
  readonly #state: MasterState;
  readonly #connections = new Set<Connection>();
  readonly #sessionIds = new Set<number>();
  #lastSessionId = 0;
  #lastConnectionId = 0;
  #closer: NodeJS.Timeout | undefined;

  constructor(
    private readonly engine: Engine,
    registry: Registry,
    onChange: (change: MasterChange) => void,
  ) {
    this.#state = { engine, registry, indexes: new IndexAllocator(), entries: 0, onChange };
    this.#server.on("connection", (socket) => this.#accept(socket));
  }

  get connections(): Connection[] {
    return [...this.#connections];
  }

  /** If this rejects, the caller must still call `close`. */
  async listen(text: string, access: Access = "owner"): Promise<void> {
    const server = this.#server;
    const address = parseMasterAddress(text)!;
    if ("path" in address) await listenOnPath(server, address.path, access);
    else {
      await listenOnPort(server, address.host, address.port);
      if (!isLoopback(unmapped((server.address() as AddressInfo).address))) {
        const risk = "whoever reaches it can serve, hide and send anything in this agent's name";
        this.#report(`agentxMaster ${text} is beyond loopback, and has no authentication: ${risk}`);
      }
    }
    server.on("error", (cause) => this.#report(`a subagent was not accepted: ${messageOf(cause)}`));
  }

  allocateSessionId(): number | undefined {
    if (this.#sessionIds.size >= MAX_SESSIONS) {
      this.#reportSessionLimit();
      return undefined;
    }
    do this.#lastSessionId = nextId(this.#lastSessionId);
    while (this.#sessionIds.has(this.#lastSessionId));
    this.#sessionIds.add(this.#lastSessionId);
    return this.#lastSessionId;
  }

  releaseSessionId(sessionId: number): void {
    this.#sessionIds.delete(sessionId);
  }

  /** Requests in flight get `handlerTimeout` to finish, whatever timeout a subagent chose. */
  stop(): void {
    if (this.#server.listening) this.#server.close();
    this.#closer ??= setTimeout(() => void this.close(), this.engine.limits.handlerTimeout);
  }

  async close(): Promise<void> {
    this.stop();
    clearTimeout(this.#closer);
    await Promise.all([...this.#connections].map((connection) => connection.close("shutdown")));
  }

  #accept(socket: Socket): void {
    if (this.#connections.size >= MAX_SESSIONS) {
      socket.destroy();
      return this.#reportSessionLimit();
    }
    this.#lastConnectionId = nextId(this.#lastConnectionId);
    const connection = new Connection(this.#lastConnectionId, socket, this.#state, this);
    this.#connections.add(connection);
    this.#state.onChange("connection");
    void connection.closed.then(() => {
      this.#connections.delete(connection);
      this.#state.onChange("connection");
    });
  }

  #reportSessionLimit(): void {
    this.#report(
      `an AgentX subagent was refused: the limit of ${MAX_SESSIONS} sessions is reached`,
    );
  }

  #report(message: string): void {
    this.engine.events.emit("problem", { kind: "transport", message });
  }
}
