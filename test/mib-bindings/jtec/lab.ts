// A Jtec manager, and a way to ask it by name and label through a real socket.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "chai";
import { serveJtec } from "mibwright/jtec";
import { jtecModulemanagementMib } from "mibwright/mibs";
import { Tag } from "../../../agent/ber/tag.js";
import { afterTest, newAgent, parseResponse, RawManager } from "../../support/agents.js";
import { until } from "../../support/processes.js";

export const card = (address, rest = {}) => ({ address, type: "combo", version: 3, ...rest });

/** Names leave out `jmoMm`, as in `MgrCfgState.0` and `ModGenStState.2`. */
export class Nms {
  constructor(port, mib = jtecModulemanagementMib) {
    this.raw = new RawManager(port);
    const columns = Object.values(mib.tables).map((table) => table.columns);
    this.objects = Object.assign({}, mib.scalars, ...columns);
  }

  #locate(instance) {
    const [name, index = 0] = instance.split(".");
    const object = this.objects[`jmoMm${name}`];
    return { ...object, oid: `${object.oid}.${index}` };
  }

  /** By name, without the index: labels, numbers, text, and an address in hex. */
  #read(varbinds) {
    const entries = varbinds.map(([oid, data]) => {
      const [name, { labels = {} }] = Object.entries(this.objects).find(([, object]) =>
        oid.startsWith(`${object.oid}.`),
      );
      const label = Object.keys(labels).find((label) => labels[label] === data);
      const encoding = name.endsWith("Address") ? "hex" : "utf8";
      const value = data instanceof Uint8Array ? Buffer.from(data).toString(encoding) : data;
      return [name.slice("jmoMm".length), label ?? value ?? undefined];
    });
    return Object.fromEntries(entries);
  }

  async getAll(...instances) {
    const { status, oids, values } = await this.raw.get(
      instances.map((instance) => this.#locate(instance).oid),
    );
    expect(status).to.equal("noError");
    return this.#read(oids.map((oid, at) => [oid, values[at]]));
  }

  get = async (instance) => Object.values(await this.getAll(instance))[0];

  /** Resolves to the error status. */
  async trySet(values) {
    const varbinds = Object.entries(values).map(([instance, value]) => {
      const { oid, labels, type } = this.#locate(instance);
      if (type !== "OctetString")
        return [oid, { tag: Tag.Integer, data: labels?.[value] ?? value }];
      const data = Buffer.from(value, instance.includes("Address") ? "hex" : "utf8");
      return [oid, { tag: Tag.OctetString, data }];
    });
    return (await this.raw.set(varbinds)).status;
  }

  set = async (values) => expect(await this.trySet(values)).to.equal("noError");

  /** Asserts the values of some instances. */
  async sees(values) {
    for (const [instance, value] of Object.entries(values)) {
      expect(await this.get(instance), instance).to.equal(value);
    }
  }

  addProfile = (index, Name, columns = {}) =>
    this.set(cells("ModGenCfg", index, { Name, ...columns, Status: "createAndGo" }));

  addMapping = (index, Address, columns = {}) =>
    this.set(
      cells("ModGenMapCfg", index, { Address, Type: "combo", ...columns, Status: "createAndGo" }),
    );

  /** The number and the variables of an SNMPv2 trap of Jtec's. */
  readTrap({ oids, values }) {
    const [, number] = /^1\.3\.6\.1\.4\.1\.415\.0\.(\d+)$/.exec(values[1].join(".")) ?? [];
    const variables = oids.map((oid, at) => [oid, values[at]]).slice(2);
    return number && { trap: Number(number), ...this.#read(variables) };
  }
}

export function cells(prefix, index, columns) {
  return Object.fromEntries(
    Object.entries(columns).map(([column, value]) => [`${prefix}${column}.${index}`, value]),
  );
}

export async function lab(options = {}, agentOptions = {}) {
  const { agent, problems } = newAgent(agentOptions);
  const jtec = serveJtec(agent, options);
  await agent.start();
  return { agent, problems, jtec, nms: new Nms(agent.port, options.mib) };
}

/** A lab whose `traps(count)` resolves to the first traps that it has sent. */
export async function labWithTraps(options = {}, agentOptions = {}) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  afterTest(() => socket.close());
  const received = [];
  socket.on("message", (bytes) => received.push(parseResponse(bytes)));
  const address = `udp:127.0.0.1:${socket.address().port}`;
  const targets = [{ address, version: "2c", community: "public" }];
  const made = await lab(options, { ...agentOptions, targets });
  const all = () => received.map((trap) => made.nms.readTrap(trap)).filter(Boolean);
  return { ...made, traps: (count) => until(() => all().length >= count && all()) };
}

/** An upload function whose calls the test ends. */
export function heldUploads() {
  const calls = [];
  const upload = (job) => new Promise((resolve, reject) => calls.push({ ...job, resolve, reject }));
  return { upload, calls, call: (at) => until(() => calls[at]) };
}
