// Two masters: Debian's snmpd, and one that a test scripts. Neither shares code with the subagent.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterTest, newAgent } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment, tool, until } from "../../support/processes.js";
import { heard, wireMib } from "../transport/wire.js";

/** An agent that only serves through a master. */
export function newSubagent(agentx, handlers, options = {}) {
  const { agent, problems } = newAgent({ listen: undefined, communities: [], agentx, ...options });
  const served = agent.serve(wireMib, handlers);
  const statuses = heard(agent, "agentx");
  const reaches = (state) =>
    until(
      () => statuses.at(-1)?.state === state && statuses.at(-1),
      () => `${state} in ${JSON.stringify(statuses)}`,
    );
  return { agent, served, problems, statuses, reaches };
}

export async function joined(master, handlers, options) {
  const subagent = newSubagent(master.address, handlers, options);
  await subagent.agent.start();
  await subagent.reaches("connected");
  return subagent;
}

export class Snmpd {
  /** Not yet started. */
  static async configure({ address, lines = [] } = {}) {
    const snmpd = new Snmpd();
    const folder = scratchFolder();
    snmpd.port = await freePort();
    snmpd.address = address ?? join(folder, "master");
    snmpd.file = join(folder, "master.conf");
    const settings = [
      `agentaddress udp:127.0.0.1:${snmpd.port}`,
      "master agentx",
      `agentXSocket ${snmpd.address}`,
      "rwcommunity private 127.0.0.1",
      "sysName the-master",
    ];
    writeFileSync(snmpd.file, [...settings, ...lines, ""].join("\n"));
    afterTest(() => snmpd.stop());
    return snmpd;
  }

  static async start(options) {
    return (await Snmpd.configure(options)).start();
  }

  async start() {
    const args = ["-f", "-Le", "-r", "-C", "-c", this.file, "-I", "-smux"];
    this.process = launch("snmpd", args, { env: netSnmpEnvironment() });
    await this.process.printed(/NET-SNMP version/);
    return this;
  }

  stop = () => this.process?.stop("SIGKILL");

  /** Runs one of net-snmp's tools against it, and gives the lines that it printed. */
  async ask(name, args, { community = "private", version = "2c" } = {}) {
    const common = ["-v", version, "-c", community, "-On", "-t", "15", "-r", "0"];
    const { stdout, stderr } = await tool(name, [...common, `127.0.0.1:${this.port}`, ...args]);
    const lines = (stdout + stderr).split("\n");
    return lines.filter((line) => line !== "" && !line.startsWith("Created directory"));
  }
}

export const Pdu = {
  Open: 1,
  Close: 2,
  Register: 3,
  Unregister: 4,
  Get: 5,
  GetNext: 6,
  GetBulk: 7,
  TestSet: 8,
  CommitSet: 9,
  UndoSet: 10,
  CleanupSet: 11,
  Notify: 12,
  Ping: 13,
  IndexAllocate: 14,
  IndexDeallocate: 15,
  AddAgentCaps: 16,
  RemoveAgentCaps: 17,
  Response: 18,
};

/** The encodings of RFC 2741 section 5 in one byte order, as lists of bytes. */
export function encodings(isBigEndian) {
  const number = (size, value) => {
    const bytes = Array.from({ length: size }, (_, at) =>
      Number(BigInt.asUintN(8, BigInt(value) >> BigInt(8 * at))),
    );
    return isBigEndian ? bytes.reverse() : bytes;
  };
  const oid = (text, include = 0) => {
    const arcs = text ? text.split(".") : [];
    return [arcs.length, 0, include, 0, ...arcs.flatMap((arc) => number(4, arc))];
  };
  const octets = (text) => {
    const bytes = [...Buffer.from(text)];
    return [...number(4, bytes.length), ...bytes, ...Array(-bytes.length & 3).fill(0)];
  };
  const varbind = (name, type, data = []) => [...number(2, type), 0, 0, ...oid(name), ...data];
  return {
    number,
    oid,
    octets,
    varbind,
    integer: (name, value) => varbind(name, 2, number(4, value)),
    range: (start, end = "", include = 0) => [...oid(start, include), ...oid(end)],
    pdu: (
      type,
      payload,
      { session = SESSION, transaction = 0, packet = 0, context, flag = 0 } = {},
    ) => {
      const body = [...(context === undefined ? [] : octets(context)), ...payload];
      const flags = (isBigEndian ? 0x10 : 0) | (context === undefined ? 0 : 0x08) | flag;
      const ids = [session, transaction, packet, body.length].flatMap((id) => number(4, id));
      return Buffer.from([1, type, flags, 0, ...ids, ...body]);
    },
  };
}

const SESSION = 77;

function decode(bytes) {
  const isBigEndian = (bytes[2] & 0x10) !== 0;
  let at = 4;
  const take = (size) => Buffer.from(bytes.subarray(at, (at += size)));
  const big = (size) =>
    BigInt(`0x${(isBigEndian ? take(size) : take(size).reverse()).toString("hex")}`);
  const number = (size) => Number(big(size));
  const oid = () => {
    const [count, prefix] = take(4);
    const arcs = Array.from({ length: count }, () => number(4));
    return [...(prefix ? [1, 3, 6, 1, prefix] : []), ...arcs].join(".");
  };
  const octets = () => {
    const length = number(4);
    return take(length + (-length & 3)).toString("latin1", 0, length);
  };
  const exceptions = { 5: "null", 128: "noSuchObject", 129: "noSuchInstance", 130: "endOfMibView" };
  const value = (type) => {
    if (type in exceptions) return exceptions[type];
    if (type === 4 || type === 64 || type === 68) return octets();
    if (type === 6) return oid();
    if (type === 70) return big(8);
    return type === 2 ? number(4) | 0 : number(4);
  };
  const varbinds = () => {
    const found = [];
    while (at < bytes.length) {
      const [type] = [number(2), take(2)];
      found.push([oid(), value(type)]);
    }
    return found;
  };

  const type = bytes[1];
  const [session, transaction, packet] = [number(4), number(4), number(4), number(4)];
  const context = bytes[2] & 0x08 ? octets() : undefined;
  const pdu = { type, isBigEndian, session, transaction, packet, context };
  if (type === Pdu.Close) return { ...pdu, reason: bytes[at] };
  if (type === Pdu.Notify || type === Pdu.TestSet) return { ...pdu, varbinds: varbinds() };
  if (type >= Pdu.Get && type <= Pdu.GetBulk) {
    const [, repetitions] = type === Pdu.GetBulk ? [number(2), number(2)] : [0, 1];
    const ranges = [];
    while (at < bytes.length) ranges.push({ include: bytes[at + 2], start: oid(), end: oid() });
    return { ...pdu, repetitions, ranges };
  }
  if (type === Pdu.Register || type === Pdu.Unregister) {
    return { ...pdu, priority: take(4)[1], oid: oid() };
  }
  if (type !== Pdu.Response) return pdu;
  return { ...pdu, uptime: number(4), error: number(2), index: number(2), varbinds: varbinds() };
}

export function onPdus(socket, take) {
  let unread = Buffer.alloc(0);
  socket.on("data", (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= 20) {
      const size = 20 + (unread[2] & 0x10 ? unread.readUInt32BE(16) : unread.readUInt32LE(16));
      if (size > unread.length) break;
      take(decode(unread.subarray(0, size)));
      unread = unread.subarray(size);
    }
  });
}

export class ScriptedMaster {
  received = [];
  /** The error to answer one of the subagent's PDUs with; undefined for no answer. */
  verdict = () => 0;
  uptime = 0;
  #lastPacket = 1000;
  #waiting = new Map();

  static async start({ isBigEndian = true } = {}) {
    const master = new ScriptedMaster();
    master.encode = encodings(isBigEndian);
    master.address = join(scratchFolder(), "master");
    const server = createServer((socket) => master.#accept(socket)).listen(master.address);
    await once(server, "listening");
    afterTest(() => (server.close(), master.socket?.destroy()));
    return master;
  }

  #accept(socket) {
    this.socket = socket.on("error", () => {});
    onPdus(socket, (pdu) => this.#take(pdu));
  }

  #take(pdu) {
    this.received.push(pdu);
    if (pdu.type === Pdu.Response) return this.#waiting.get(pdu.packet)?.(pdu);
    const error = this.verdict(pdu);
    if (error === undefined) return;
    const { number } = this.encode;
    const payload = [...number(4, this.uptime), ...number(2, error), 0, 0];
    this.send(Pdu.Response, payload, { packet: pdu.packet });
  }

  /** Returns the packet's ID. */
  send(type, payload = [], { packet = ++this.#lastPacket, ...header } = {}) {
    this.socket.write(this.encode.pdu(type, payload, { packet, ...header }));
    return packet;
  }

  ask(type, payload, header) {
    return new Promise((resolve) => this.#waiting.set(this.send(type, payload, header), resolve));
  }

  /** The value of one variable. */
  async value(oid, header) {
    return (await this.ask(Pdu.Get, this.encode.range(oid), header)).varbinds[0]?.[1];
  }

  all = (type) => this.received.filter((pdu) => pdu.type === type);
  gets = (type, count = 1) => until(() => this.all(type)[count - 1]);
}
