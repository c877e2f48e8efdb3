// An agent that is a master, and a subagent that a test scripts. It shares no code with the master.
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { afterTest, newAgent, RawManager } from "../../../support/agents.js";
import { scratchFolder } from "../../../support/environment.js";
import { until } from "../../../support/processes.js";
import { encodings, onPdus, Pdu } from "../masters.js";

export const X = "1.3.6.1.4.1.32473.50";

const ERRORS = [
  ...["openFailed", "notOpen", "indexWrongType", "indexAlreadyAllocated", "indexNoneAvailable"],
  ...["indexNotAllocated", "unsupportedContext", "duplicateRegistration", "unknownRegistration"],
  ...["unknownAgentCaps", "parseError", "requestDenied", "processingError"],
];

export async function startMaster(options = {}) {
  const address = options.agentxMaster ?? join(scratchFolder(), "master");
  const { agent, problems } = newAgent({ agentxMaster: address, ...options });
  await agent.start();
  return { agent, problems, address, manager: new RawManager(agent.port) };
}

/** Orders dotted OIDs. */
export const sortable = (oid) => oid.replace(/\d+/g, (arc) => arc.padStart(10, "0"));

export class ScriptedSubagent {
  received = [];
  /** Integers, by OID. It serves them all, whatever it has registered. */
  values = {};
  /** Gives `{ error, index }` or `{ payload }` in place of the usual answer, or "silent". */
  script = () => undefined;
  #lastPacket = 0;
  #waiting = new Map();

  static async connect({ address }, { isBigEndian = true } = {}) {
    const subagent = new ScriptedSubagent();
    subagent.encode = encodings(isBigEndian);
    const socket = (subagent.socket = connect(address).on("error", () => {}));
    subagent.closed = new Promise((resolve) => socket.on("close", resolve));
    afterTest(() => socket.destroy());
    onPdus(socket, (pdu) => void subagent.#take(pdu));
    await once(socket, "connect");
    return subagent;
  }

  /** With a session, and with `subtree` registered if there is one. */
  static async join(master, { subtree, values = {}, seconds, ...options } = {}) {
    const subagent = await ScriptedSubagent.connect(master, options);
    subagent.values = values;
    subagent.session = (await subagent.open(seconds)).session;
    if (subtree) await subagent.register(subtree);
    return subagent;
  }

  open(seconds = 0) {
    const { oid, octets } = this.encode;
    return this.ask(Pdu.Open, [seconds, 0, 0, 0, ...oid(""), ...octets("scripted")]);
  }

  /** `range` is the place of an arc, from 1, and its last value. */
  async register(subtree, { priority = 127, seconds = 0, range, type, ...header } = {}) {
    const { oid, number } = this.encode;
    const last = range ? number(4, range[1]) : [];
    const payload = [seconds, priority, range?.[0] ?? 0, 0, ...oid(subtree), ...last];
    return (await this.ask(type ?? Pdu.Register, payload, header)).status;
  }

  unregister = (subtree, options) => this.register(subtree, { ...options, type: Pdu.Unregister });

  ask(type, payload = [], header = {}) {
    const packet = ++this.#lastPacket;
    this.socket.write(this.encode.pdu(type, payload, { session: this.session, packet, ...header }));
    return new Promise((resolve) => this.#waiting.set(packet, resolve));
  }

  all = (type) => this.received.filter((pdu) => pdu.type === type);
  gets = (type, count = 1) => until(() => this.all(type)[count - 1]);

  /** The names of the SET phases that it was sent, once all that was sent has come. */
  async phases() {
    await this.ask(Pdu.Ping);
    const names = ["test", "commit", "undo", "cleanup"];
    return this.received.splice(0).flatMap(({ type }) => names[type - Pdu.TestSet] ?? []);
  }

  async #take(pdu) {
    if (pdu.type === Pdu.Response) {
      const status = pdu.error === 0 ? "noError" : ERRORS[pdu.error - 256];
      return this.#waiting.get(pdu.packet)?.({ ...pdu, status });
    }
    this.received.push(pdu);
    if (pdu.type === Pdu.CleanupSet || pdu.type === Pdu.Close) return;
    const scripted = await this.script(pdu);
    if (scripted === "silent") return;
    const { error = 0, index = 0, payload = error ? [] : this.#answer(pdu) } = scripted ?? {};
    const { number } = this.encode;
    const body = [0, 0, 0, 0, ...number(2, error), ...number(2, index), ...payload];
    this.socket.write(this.encode.pdu(Pdu.Response, body, { ...pdu, context: undefined }));
  }

  #answer({ type, ranges = [], repetitions }) {
    const { integer, varbind } = this.encode;
    const found = (oid, otherwise, exception) =>
      oid in this.values ? integer(oid, this.values[oid]) : varbind(otherwise, exception);
    if (type === Pdu.Get) return ranges.flatMap(({ start }) => found(start, start, 129));
    const keys = Object.keys(this.values).map((oid) => [sortable(oid), oid]);
    keys.sort(([a], [b]) => (a < b ? -1 : 1));
    const columns = ranges.map(({ start, include, end }) => {
      const [from, to] = [sortable(start), end ? sortable(end) : "9"];
      return keys.filter(([key]) => (include ? key >= from : key > from) && key < to);
    });
    return Array.from({ length: ranges.length && repetitions }, (_, row) =>
      columns.flatMap((column, at) => found(column[row]?.[1], ranges[at].start, 130)),
    ).flat();
  }
}
