// What the tests of the transports share.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { PduType } from "../../../agent/message/pdu.js";
import { afterTest, compile, parseResponse, requestBytes } from "../../support/agents.js";
import { root } from "../../support/environment.js";
import { until } from "../../support/processes.js";

export const wireMib = compile(join(root, "test/agent/transport/fixtures/WIRE-MIB.mib"));

export const WIRE = "1.3.6.1.4.1.32473.8";
export const [LEVEL, TEXT, OCTETS, PACKETS, PEER, KIND, AGE, BLOB] = Array.from(
  { length: 8 },
  (_, at) => `${WIRE}.${at + 1}.0`,
);
export const NAME = `${WIRE}.9.1.2`;
export const STATUS = `${WIRE}.9.1.3`;
export const UPTIME = "1.3.6.1.2.1.1.3.0";

export const everyType = {
  wireLevel: -(2 ** 31),
  wireText: "hello",
  wireOctets: 2n ** 64n - 2n,
  wirePackets: 2 ** 32 - 1,
  wirePeer: "192.0.2.7",
  wireKind: "1.3.6.1.4.1.4294967295",
  wireAge: 4200,
  wireBlob: "",
  wireTable: [
    { wireIndex: 1, wireName: "one", wireStatus: "active" },
    { wireIndex: 2, wireName: "two", wireStatus: "active" },
  ],
};

export const get = (oid, options) => requestBytes(PduType.Get, [oid], options);

/** A handler that answers when it is told to. */
export function gate() {
  const { promise, resolve } = deferred();
  const state = {
    calls: 0,
    handler: () => (state.calls++, promise),
    entered: (count = 1) => until(() => state.calls >= count),
    open: resolve,
  };
  afterTest(() => resolve(0));
  return state;
}

function deferred() {
  let resolve;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}

/** The events of one name, as they come. */
export function heard(agent, name) {
  const events = [];
  agent.on(name, (event) => events.push(event));
  return events;
}

/** Asks until there is an answer, and tells where that came from. */
export async function askUdp(host, port, { from, oid = UPTIME } = {}) {
  const socket = createSocket(host.includes(":") ? "udp6" : "udp4");
  let answer;
  socket.on("message", (bytes, { address }) => (answer = { ...parseResponse(bytes), address }));
  try {
    await once(socket.bind({ address: from }), "listening");
    const ask = () => answer ?? void socket.send(get(oid, { community: "public" }), port, host);
    return await until(ask, () => `an answer from ${host}`);
  } finally {
    socket.close();
  }
}

/** A manager's TCP connection. */
export class TcpManager {
  received = [];
  isClosed = false;
  #unread = Buffer.alloc(0);

  static async open(port, options = {}) {
    const manager = new TcpManager(connect({ port, host: "127.0.0.1", noDelay: true, ...options }));
    await once(manager.socket, "connect");
    return manager;
  }

  constructor(socket) {
    this.socket = socket;
    socket.on("data", (chunk) => this.#take(chunk));
    socket.on("error", () => {}).on("close", () => (this.isClosed = true));
    afterTest(() => socket.destroy());
  }

  #take(chunk) {
    let bytes = Buffer.concat([this.#unread, chunk]);
    while (bytes.length >= 4) {
      const count = bytes[1] < 0x80 ? 0 : bytes[1] & 0x7f;
      const size = 2 + count + (count ? bytes.readUIntBE(2, count) : bytes[1]);
      if (size > bytes.length) break;
      this.received.push(parseResponse(bytes.subarray(0, size)));
      bytes = bytes.subarray(size);
    }
    this.#unread = bytes;
  }

  async ask(bytes) {
    const before = this.received.length;
    this.socket.write(bytes);
    return until(() => this.received[before]);
  }

  closed = () => until(() => this.isClosed);
}
