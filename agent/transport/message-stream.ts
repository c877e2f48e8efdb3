import type { Socket } from "node:net";
import { setImmediate } from "node:timers";
import { Framer, FramingError, type Measure } from "./framer.js";
import { LINGER } from "./link.js";

/** Reading pauses while more than this many bytes are unsent. */
const PAUSE_AT = 256 * 1024;
/** Responses to earlier requests can pile up. Past this many bytes, the connection is dropped. */
const MAX_UNSENT = 4 * 1024 * 1024;
/** Milliseconds of work on one connection before yielding to the event loop. */
const TIME_SLICE = 1;
/** A burst is written in pieces of so many milliseconds, so that the peer works meanwhile. */
const GATHER_TIME = 0.015;
const GATHER_BYTES = 64 * 1024;

export interface StreamOwner {
  onMessage(message: Buffer): void;
  /** No more messages will come: the peer has finished, or the stream cannot be framed. */
  onEnd(error?: FramingError): void;
}

/** Whole messages over a connection, in bounded memory. SNMP over TCP and AgentX both use it. */
export class MessageStream {
  /** Resolves once the connection is gone, to the error that ended it, if any. */
  readonly closed: Promise<Error | undefined>;
  readonly #framer: Framer;
  #isReading = true;
  /** Messages are held back, and `#read` will be called again. */
  #isHeld = false;
  /** The peer may have sent bytes that were not read. */
  #hasUnreadBytes = false;
  /** Messages that have not been written to the socket yet. */
  #gathered: Buffer[] = [];
  #gatheredBytes = 0;
  #flushAt = 0;
  #isFlushScheduled = false;

  /** The socket must allow half-open connections. */
  constructor(
    private readonly socket: Socket,
    measure: Measure,
    private readonly owner: StreamOwner,
  ) {
    this.#framer = new Framer(measure);
    let failure: Error | undefined;
    this.closed = new Promise((resolve) => socket.once("close", () => resolve(failure)));
    socket.on("error", (error) => (failure = error));
    socket.on("data", (chunk: Buffer) => {
      if (this.#isReading) this.#framer.push(chunk);
      else this.#hasUnreadBytes = true;
      if (!this.#isHeld) this.#read();
    });
    socket.on("end", () => {
      if (!this.#isHeld) this.#read();
    });
  }

  /** Never throws. The messages of one turn of the event loop leave in few system calls. */
  send(message: Buffer): void {
    if (!this.socket.writable) return;
    const now = performance.now();
    this.#gatheredBytes += message.length;
    if (this.#gathered.push(message) === 1) this.#flushAt = now + GATHER_TIME;
    if (now > this.#flushAt || this.#gatheredBytes > GATHER_BYTES) return this.#flush();
    if (this.#isFlushScheduled) return;
    this.#isFlushScheduled = true;
    setImmediate(() => {
      this.#isFlushScheduled = false;
      this.#flush();
    });
  }

  /** Discards whatever comes from now on. */
  stop(): void {
    this.#isReading = false;
    this.#hasUnreadBytes ||= this.#isHeld;
    this.socket.resume();
  }

  /** Lets what was sent leave first. */
  async close(): Promise<void> {
    this.stop();
    this.#flush();
    const timer = setTimeout(() => this.destroy(), LINGER);
    // Closing on unread bytes resets the connection, which may cost the peer our last answers.
    this.socket.end(() => this.#hasUnreadBytes || this.destroy());
    await this.closed;
    clearTimeout(timer);
  }

  destroy(): void {
    this.socket.destroy();
  }

  #flush(): void {
    const { socket } = this;
    const [messages, bytes] = [this.#gathered, this.#gatheredBytes];
    if (messages.length === 0) return;
    this.#gathered = [];
    this.#gatheredBytes = 0;
    if (!socket.writable) return;
    socket.write(messages.length === 1 ? messages[0]! : Buffer.concat(messages, bytes));
    if (socket.writableLength > MAX_UNSENT) socket.destroy(new Error("the peer does not read"));
  }

  #read(): void {
    const { socket } = this;
    const yieldAt = performance.now() + TIME_SLICE;
    this.#isHeld = false;
    while (this.#isReading && !socket.destroyed) {
      if (socket.writableLength > PAUSE_AT) return this.#hold((go) => socket.once("drain", go));
      if (performance.now() > yieldAt) return this.#hold(setImmediate);
      let message: Buffer | undefined;
      try {
        message = this.#framer.next();
      } catch (error) {
        if (error instanceof FramingError) return this.#end(error);
        throw error;
      }
      if (message) this.owner.onMessage(message);
      else if (socket.readableEnded) this.#end();
      else return void socket.resume();
    }
  }

  #hold(until: (go: () => void) => unknown): void {
    this.#isHeld = true;
    this.socket.pause();
    until(() => this.#read());
  }

  #end(error?: FramingError): void {
    this.stop();
    this.owner.onEnd(error);
  }
}
