// Agents on free ports, and managers to ask them.
import { createSocket } from "node:dgram";
import { createAgent } from "mibwright";
import { loadMibs } from "mibwright/codegen";
import { formatOid, parseOid } from "../../agent/ber/oid.js";
import { BerReader } from "../../agent/ber/reader.js";
import { NULL } from "../../agent/ber/value.js";
import { encodeCommunityMessage, readVersion } from "../../agent/message/community-message.js";
import { PduType, readPdu } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import { describeModule } from "../../codegen/emit/describe.js";
import { afterTest } from "./hooks.js";
import { until } from "./processes.js";

export { afterTest };

/** The descriptor of a MIB file or of a module that ships, with no generated file in between. */
export const compile = (source) => describeModule(loadMibs([source]).requested[0]).mib;

/** An agent that `public` reads and `private` writes. It is closed when the test ends. */
export function newAgent(options = {}) {
  const communities = [{ name: "public" }, { name: "private", write: "all" }];
  const agent = createAgent({ listen: "udp:127.0.0.1:0", communities, ...options });
  const problems = [];
  agent.on("problem", (problem) => problems.push(problem));
  afterTest(() => agent.close());
  return { agent, problems };
}

/** Serves one module from a started agent. */
export async function serving(mib, handlers, options = {}) {
  const { agent, problems } = newAgent(options);
  const served = agent.serve(mib, handlers);
  await agent.start();
  return { agent, served, problems, manager: new RawManager(agent.port) };
}

let lastRequestId = 0;

/** A v1 or v2c request. A varbind is an OID, or `[oid, value]`. */
export function requestBytes(type, requested, options = {}) {
  const { version = 1, community = "private", requestId = ++lastRequestId } = options;
  const varbinds = requested.map((each) => {
    const [oid, value = NULL] = [each].flat();
    return { oid: parseOid(oid), value };
  });
  const { nonRepeaters: errorStatus = 0, maxRepetitions: errorIndex = 0 } = options;
  const pdu = { type, requestId, errorStatus, errorIndex, varbinds };
  return encodeCommunityMessage(version, Buffer.from(community), pdu);
}

export function parseResponse(bytes) {
  const reader = new BerReader(bytes);
  readVersion(reader);
  reader.octets();
  const { requestId, errorStatus, errorIndex, varbinds } = readPdu(reader);
  return {
    bytes,
    requestId,
    status: STATUSES[errorStatus],
    index: errorIndex,
    oids: varbinds.map(({ oid }) => formatOid(oid)),
    tags: varbinds.map(({ value }) => value.tag),
    values: varbinds.map(({ value }) => value.data),
  };
}

/** Sends what a well-behaved manager would not, and shows every field of the answer. */
export class RawManager {
  received = [];
  #socket = createSocket("udp4");
  #waiting = new Map();

  constructor(port) {
    this.port = port;
    this.#socket.on("message", (bytes) => {
      const response = parseResponse(bytes);
      this.received.push(response);
      this.#waiting.get(response.requestId)?.(response);
    });
    afterTest(() => this.#socket.close());
  }

  send(bytes) {
    this.#socket.send(bytes, this.port, "127.0.0.1");
  }

  ask(type, requested, options = {}) {
    const { requestId = ++lastRequestId } = options;
    this.send(requestBytes(type, requested, { ...options, requestId }));
    return new Promise((resolve) => this.#waiting.set(requestId, resolve));
  }

  get = (requested, options) => this.ask(PduType.Get, requested, options);
  next = (requested, options) => this.ask(PduType.GetNext, requested, options);
  bulk = (requested, options) => this.ask(PduType.GetBulk, requested, options);
  set = (requested, options) => this.ask(PduType.Set, requested, options);

  /** Everything beneath an OID, as `[oid, data]`. */
  async walk(root, options = {}) {
    const found = [];
    for (let from = root; ; from = found.at(-1)[0]) {
      const { status, oids, tags, values } = await this.bulk([from], {
        maxRepetitions: 50,
        ...options,
      });
      if (status !== "noError") throw new Error(`${status} after ${from}`);
      for (const [at, oid] of oids.entries()) {
        if (tags[at] >= 0x80 || !oid.startsWith(`${root}.`)) return found;
        found.push([oid, values[at]]);
      }
    }
  }

  receivedAtLeast = (count) => until(() => this.received.length >= count);
}
