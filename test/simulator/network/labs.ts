// Small networks of the example switch, and what their devices send.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { formatOid } from "../../../agent/ber/oid.js";
import { afterTest, parseResponse } from "../../support/agents.js";
import { root } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { Manager, startedLab } from "../device/devices.js";

/** Its ports 1 to 14 are up, and 15 and 16 are down. All have 1 Gbit/s. */
export const SWITCH = join(root, "examples", "campus", "switch.snmprec");

export const REMOTE_NAMES = "1.0.8802.1.1.2.1.4.1.1.9";
export const CDP_NAMES = "1.3.6.1.4.1.9.9.23.1.2.1.1.6";
export const FORWARDING_PORTS = "1.3.6.1.2.1.17.4.3.1.2";

export const group = (name, more = {}) => ({ name, source: SWITCH, ...more });

/** a-1's port 1 is linked to b-1's port 15, which was recorded as down. */
export const pair = ({ a = {}, b = {}, ...lab } = {}, options?) =>
  startedLab(
    {
      devices: [group("a", a), group("b", b)],
      links: [{ from: "a-1", fromPort: 1, to: "b-1", toPort: "Gi0/15" }],
      ...lab,
    },
    options,
  );

/** The values of a column, as text. */
export const columnOf = async ({ port }, oid, options?) =>
  (await new Manager(port).walk(oid, options)).map(([, value]) => String(value));

/** What these counters of a device gain while `wait` runs. */
export function gains(device, names, wait) {
  const before = names.map((name) => BigInt(device.get(name)));
  wait();
  return names.map((name, at) => Number(BigInt(device.get(name)) - before[at]));
}

const GENERIC = { 2: "warmStart", 3: "linkDown", 4: "linkUp" };

/** Keeps all but coldStart. The community names the device: `d1` for the first. */
export async function inbox() {
  const socket = createSocket({ type: "udp4", recvBufferSize: 1 << 22 }).bind(0, "127.0.0.1");
  await once(socket, "listening");
  afterTest(() => socket.close());
  const traps = [];
  socket.on("message", (bytes, { address }) => {
    const { oids, values } = parseResponse(bytes);
    const oid = formatOid(values[1]);
    if (oid === "1.3.6.1.6.3.1.1.5.1") return;
    const name = GENERIC[oid.replace("1.3.6.1.6.3.1.1.5.", "")] ?? oid;
    const device = /d\d+/.exec(bytes.toString("latin1", 5, 16))[0];
    traps.push({ device, name, address, oids: oids.slice(2), values: values.slice(2) });
  });
  /** Waits for so many, and returns them as sorted lines such as `d1 linkDown 1 1 2`. */
  async function take(count) {
    await until(() => traps.length >= count);
    const lines = traps.splice(0).map(({ device, name, values }) => [device, name, ...values]);
    return lines.map((line) => line.join(" ")).sort();
  }
  const targets = [{ address: `udp:127.0.0.1:${socket.address().port}`, community: "d{n}" }];
  return { traps, targets, take };
}
