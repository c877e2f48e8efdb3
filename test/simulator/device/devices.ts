// Simulated devices that end with their test, a clock to move, and receivers for their traps.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { simulate, startLab } from "mibwright/simulator";
import { formatOid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { afterTest, parseResponse, RawManager, requestBytes } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment, tool, until } from "../../support/processes.js";

export const SWITCH = fileURLToPath(new URL("fixtures/switch.snmprec", import.meta.url));

export const UPTIME = "1.3.6.1.2.1.1.3.0";
export const CONTACT = "1.3.6.1.2.1.1.4.0";
export const NAME = "1.3.6.1.2.1.1.5.0";
export const SPEED = "1.3.6.1.2.1.2.2.1.5.1";
export const STATUS = "1.3.6.1.2.1.2.2.1.8.2";
export const OCTETS = "1.3.6.1.2.1.2.2.1.10.1";
export const HC_OCTETS = "1.3.6.1.2.1.31.1.1.1.6.1";

/** Overrides that give port 1 a usual speed, and leave it only its 32-bit counter. */
export const FAST_PORT = { [SPEED]: 1e9, [HC_OCTETS]: null };

export const text = (string) => ({ tag: Tag.OctetString, data: Buffer.from(string) });

/** Asks as `public`. */
export class Manager extends RawManager {
  ask(type, varbinds, options = {}) {
    return super.ask(type, varbinds, { community: "public", ...options });
  }

  async read(oid, options?) {
    const [value] = (await this.get([oid], options)).values;
    return Buffer.isBuffer(value) ? value.toString() : value;
  }

  /** Which of so many requests are answered. `beforeLast` must make the device answer again. */
  async answered(count, beforeLast, options = {}) {
    const seen = this.received.length;
    for (let requestId = 0; requestId < count; requestId++) {
      this.send(requestBytes(PduType.Get, [NAME], { community: "public", requestId, ...options }));
    }
    // Once this socket has heard itself, the device has had the datagrams that were sent before.
    await afterPendingDatagrams(count);
    beforeLast();
    await this.get([NAME], { requestId: count });
    return this.received.slice(seen, -1).map(({ requestId }) => requestId);
  }
}

/** A socket is read once in each turn of the event loop, so `count` round trips outlast its queue. */
async function afterPendingDatagrams(count) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  for (let trip = 0; trip <= count; trip++) {
    socket.send("", socket.address().port, "127.0.0.1");
    await once(socket, "message");
  }
  socket.close();
}

export async function started(options = {}, source = SWITCH) {
  const warnings = [];
  const device = await simulate(source, { onWarning: (each) => warnings.push(each), ...options });
  afterTest(() => device.close());
  return { device, warnings, manager: new Manager(device.port) };
}

export async function startedLab(definition, options?) {
  const lab = await startLab(definition, options);
  afterTest(() => lab.close());
  return lab;
}

export function saved(name, content, folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** The message that a promise rejects with. */
export const refusalOf = (promise) =>
  promise.then(
    async (opened) => {
      await opened.close();
      throw new Error("it was not refused");
    },
    (error) => error.message,
  );

/** Stops `performance.now` for this test. The result moves it on by so many seconds. */
export function stoppedClock() {
  let now = Math.ceil(performance.now());
  performance.now = () => now;
  afterTest(() => delete performance.now);
  return (seconds) => (now += seconds * 1000);
}

let lastNetwork = 0;

/** The start of a loopback network that no other test, and hardly another run, uses. */
export const ownNetwork = () => `127.${1 + (process.pid % 250)}.${(lastNetwork += 8) % 248}`;

/** One of net-snmp's tools as `public`, with its output as lines. */
export async function asked(name, address, ...more) {
  const { status, stdout, stderr } = await tool(name, [
    "-v2c",
    "-cpublic",
    "-Oqn",
    address,
    ...more,
  ]);
  return (status === 0 ? stdout : stderr).trim().split("\n");
}

/** Takes v2c traps, and notes where each came from. */
export async function trapReceiver() {
  const socket = createSocket({ type: "udp4", recvBufferSize: 1 << 21 }).bind(0, "127.0.0.1");
  await once(socket, "listening");
  afterTest(() => socket.close());
  const traps = [];
  socket.on("message", (bytes, { address: from }) => {
    const [uptime, oid] = parseResponse(bytes).values;
    traps.push({ from, uptime, oid: formatOid(oid) });
  });
  const targets = [{ address: `udp:127.0.0.1:${socket.address().port}`, community: "public" }];
  return { traps, targets, heard: (count) => until(() => traps.length >= count) };
}

/** Prints `sender|kind|varbinds` for v2c and v3, and `sender|agent-addr|generic` for v1. */
export async function snmptrapd(lines = []) {
  const address = `udp:127.0.0.1:${await freePort()}`;
  const formats = ["format1 %b|%a|%w\\n", "format2 %b|%P|%v\\n"];
  const config = saved("trapd.conf", ["disableAuthorization yes", ...formats, ...lines].join("\n"));
  const flags = ["-f", "-Lo", "-X", "-n", "-Oqnt", "-C", "-c", config, address];
  const env = { ...netSnmpEnvironment(), SNMP_PERSISTENT_DIR: scratchFolder() };
  const receiver = launch("snmptrapd", flags, { env });
  afterTest(() => receiver.stop());
  await receiver.printed(/NET-SNMP version/);
  const all = () =>
    receiver.stdout
      .split("\n")
      .slice(0, -1)
      .filter((line) => line.includes("|"));
  return { address, lines: (count) => until(() => all().length >= count && all()) };
}
