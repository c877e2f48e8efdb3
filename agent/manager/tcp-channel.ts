// TCP to one peer (RFC 3430), by a connection that is open only while something uses it.
import { connect, type Socket } from "node:net";
import { type Address, formatAddress } from "../base/address.js";
import { MessageStream } from "../transport/message-stream.js";
import { measureMessage } from "../transport/tcp.js";
import { withNativeZone } from "../transport/zones.js";
import { reportTo, sendError } from "./channel.js";
import type { SendListener } from "./exchange.js";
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

  /** Keeps the connection open until `release`. Resolves when messages may be sent. */
  hold(): Promise<unknown> {
    this.#holders++;
    return (this.#turn ??= takeTurn(formatAddress(this.address)));
  }

  release(): void {
    if (--this.#holders > 0) return;
    this.#disconnect();
    void this.#turn?.then((pass) => pass());
    this.#turn = undefined;
  }

  /** Call it while the channel is held. */
  transmit(message: Buffer, listener?: SendListener): void {
    if (this.#isClosed) return listener?.fail(closedError());
    const { stream, opened } = (this.connection ??= this.#open());
    stream.send(message);
    reportTo(listener, opened);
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
}
