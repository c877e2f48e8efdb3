// SNMP over TCP (RFC 3430).
import { once } from "node:events";
import { type AddressInfo, createServer, type ListenOptions, type Socket } from "node:net";
import { messageOf } from "../../support/errors.js";
import { Tag } from "../ber/tag.js";
import type { TcpLimits } from "../config/network.js";
import { type Address, hasIPv6Form, type Peer, unmapped } from "../base/address.js";
import { FramingError } from "./framer.js";
import type { Link, Listener, Receiver } from "./link.js";
import { listenError } from "./listen-error.js";
import { MessageStream, type StreamOwner } from "./message-stream.js";
import { withNativeZone } from "./zones.js";

/** Over TCP, only a message's BER length marks its end. */
export function measureMessage(bytes: Buffer, maxSize: number): number | undefined {
  const [tag, first] = bytes;
  if (tag !== undefined && tag !== Tag.Sequence) throw new FramingError("not an SNMP message");
  if (first === undefined) return undefined;
  if (first < 0x80) return 2 + first;
  if (first === 0x80 || first === 0xff) throw new FramingError("a length is not definite");
  const headerSize = 2 + (first & 0x7f);
  if (bytes.length < headerSize) return undefined;
  const length = bytes.subarray(2, headerSize).reduce((sum, byte) => sum * 256 + byte, 0);
  if (headerSize + length > maxSize) throw new FramingError("a message is too large");
  return headerSize + length;
}

class Connection implements Link, StreamOwner {
  readonly isStream = true;
  readonly maxSize: number;
  readonly stream: MessageStream;
  wasAnswered = false;
  readonly #idle: NodeJS.Timeout;

  constructor(
    socket: Socket,
    readonly peer: Peer,
    private readonly receiver: Receiver,
    { maxTcpMessageSize, tcpIdleTimeout }: TcpLimits,
  ) {
    this.maxSize = maxTcpMessageSize;
    this.stream = new MessageStream(socket, (bytes) => measureMessage(bytes, this.maxSize), this);
    // Only a response resets the timer, so an unauthenticated peer cannot keep the connection by
    // trickling bytes.
    this.#idle = setTimeout(() => this.onEnd(), tcpIdleTimeout);
    void this.stream.closed.then(() => clearTimeout(this.#idle));
  }

  /** An unauthenticated peer can cause a report, so sending one does not reset the idle timer. */
  get forRefusals(): Link {
    const { isStream, maxSize, stream } = this;
    return { isStream, maxSize, send: (message) => stream.send(message) };
  }

  send(message: Buffer): void {
    this.markActive();
    this.stream.send(message);
  }

  markActive(): void {
    this.wasAnswered = true;
    this.#idle.refresh();
  }

  onMessage(message: Buffer): void {
    this.receiver.receive(message, this.peer, this);
  }

  onEnd(error?: FramingError): void {
    const { receiver, stream } = this;
    clearTimeout(this.#idle);
    stream.stop();
    if (error) {
      const { engine } = receiver;
      engine.counters.snmpInPkts++;
      engine.counters.snmpInASNParseErrs++;
      engine.refuse("malformed", this.peer);
    }
    void receiver.drain().then(() => stream.close());
  }
}

export class TcpListener implements Listener {
  address!: Address;
  readonly #server = createServer({ allowHalfOpen: true, noDelay: true });
  /** Oldest first. */
  readonly #connections = new Set<Connection>();

  /** The address must be numeric. */
  static async open(address: Address, receiver: Receiver, limits: TcpLimits): Promise<TcpListener> {
    const { host, port } = address;
    try {
      return await new TcpListener(receiver, limits).#listen({
        host: withNativeZone(host),
        port,
        ipv6Only: hasIPv6Form(host),
      });
    } catch (cause) {
      throw listenError(address, cause);
    }
  }

  /** Takes over a socket that listens already. */
  static adopt(fd: number, receiver: Receiver, limits: TcpLimits): Promise<TcpListener> {
    return new TcpListener(receiver, limits).#listen({ fd });
  }

  private constructor(
    private readonly receiver: Receiver,
    private readonly limits: TcpLimits,
  ) {}

  stop(): void {
    if (this.#server.listening) this.#server.close();
    for (const { stream } of this.#connections) stream.stop();
  }

  async close(): Promise<void> {
    this.stop();
    await Promise.all([...this.#connections].map(({ stream }) => stream.close()));
  }

  async #listen(where: ListenOptions | { fd: number }): Promise<this> {
    const server = this.#server;
    await once(server.listen({ ...where, exclusive: true }), "listening");
    const bound = server.address() as Partial<AddressInfo> | null;
    if (bound?.address === undefined || bound.port === undefined) {
      server.close();
      throw new Error("it is not a TCP socket");
    }
    this.address = { protocol: "tcp", host: bound.address, port: bound.port };
    server.on("connection", (socket) => this.#accept(socket));
    server.on("error", (cause) => {
      const message = `a TCP connection could not be accepted: ${messageOf(cause)}`;
      this.receiver.engine.events.emit("problem", { kind: "transport", message, cause });
    });
    return this;
  }

  #accept(socket: Socket): void {
    const peer = { address: unmapped(socket.remoteAddress ?? ""), port: socket.remotePort ?? 0 };
    if (this.#connections.size >= this.limits.maxTcpConnections) {
      // Drop a connection that was never answered, so unauthenticated peers cannot lock managers
      // out.
      const unanswered = [...this.#connections].find(({ wasAnswered }) => !wasAnswered);
      this.receiver.engine.shed(unanswered?.peer ?? peer);
      if (!unanswered) return void socket.destroy();
      this.#connections.delete(unanswered);
      unanswered.stream.destroy();
    }
    const connection = new Connection(socket, peer, this.receiver, this.limits);
    this.#connections.add(connection);
    void connection.stream.closed.then(() => this.#connections.delete(connection));
  }
}
