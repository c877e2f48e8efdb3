// TCP to one peer (RFC 3430), by a connection that is open only while something uses it.
import { connect, type Socket } from "node:net";
import { type Address, formatAddress } from "../base/address.js";
import { MessageStream } from "../transport/message-stream.js";
import { measureMessage } from "../transport/tcp.js";
import { withNativeZone } from "../transport/zones.js";
import { sendError } from "./channel.js";
import { closedError } from "./session-error.js";
import type { Receive } from "./sockets.js";
import { takeTurn } from "./turns.js";

const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;

interface Connection {
  readonly socket: Socket;
  readonly stream: MessageStream;
  /** Resolves to the peer's numeric address. */
  readonly opened: Promise<string>;
}

export class TcpChannel {
  /** What was sent on it arrives, for as long as it is the same object. */
  connection: Connection | undefined;
  /** Resolves to the function that passes the turn on. */
  #turn: Promise<() => void> | undefined;
  #holders = 0;
  #isClosed = false;

  constructor(
    private readonly address: Address,
    private readonly receive: Receive,
    private readonly onUnreadable: (reason: string) => void,
  ) {}

  /** Keeps the connection open for responses until `work` has finished. */
  async hold<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#holders++;
    try {
      await (this.#turn ??= takeTurn(formatAddress(this.address)));
      return await work();
    } finally {
      // Deferred, so that the next request of a walk finds the connection open.
      if (--this.#holders === 0) setImmediate(() => this.#holders === 0 && this.#release());
    }
  }

  /** Call it within `hold`. Resolves to the numeric address that it went to. */
  send(message: Buffer): Promise<string> {
    if (this.#isClosed) return Promise.reject(closedError());
    const { stream, opened } = (this.connection ??= this.#open());
    stream.send(message);
    return opened;
  }

  /** A connection that cannot be made is tried afresh. */
  markUnresponsive(): void {
    if (this.connection?.socket.connecting) this.#disconnect();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const closed = this.connection?.stream.closed;
    this.#disconnect();
    await closed;
  }

  #open(): Connection {
    const { host, port } = this.address;
    const socket = connect({ host: withNativeZone(host), port, noDelay: true });
    const drop = (): void => {
      if (this.connection?.socket === socket) this.#disconnect();
    };
    const stream = new MessageStream(socket, (bytes) => measureMessage(bytes, MAX_MESSAGE_BYTES), {
      onMessage: (message) => this.receive(message, { address: socket.remoteAddress!, port }),
      onEnd: (error) => {
        if (error) this.onUnreadable(error.message);
        drop();
      },
    });
    void stream.closed.then(drop);
    const opened = new Promise<string>((resolve, reject) => {
      socket.once("connect", () => resolve(socket.remoteAddress!));
      socket.once("error", (cause) => reject(sendError(this.address, cause)));
    });
    return { socket, stream, opened };
  }

  #disconnect(): void {
    this.connection?.stream.destroy();
    this.connection = undefined;
  }

  #release(): void {
    this.#disconnect();
    void this.#turn?.then((pass) => pass());
    this.#turn = undefined;
  }
}
