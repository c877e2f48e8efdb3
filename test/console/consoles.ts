// Commands with a console on, and calls to its API.
import { request } from "node:http";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { asked, saved, SWITCH } from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { launchCli, tool, until } from "../support/processes.js";

export const OVEN_MIB = fileURLToPath(new URL("fixtures/ACME-OVEN-MIB.mib", import.meta.url));
export const OVEN = "1.3.6.1.4.1.32473.18";

/** Switches that also have an oven, whose table has missing cells. */
export function switches(count, more = {}) {
  const overrides = {
    "sysName.0": "sw-{n}",
    "ovenHeat.0": "215",
    "ovenIsOpen.0": false,
    "ovenTrayLoaves.1.97": "4",
    "ovenTrayLoaves.1.99": "6",
    "ovenTrayWait.1.98": "20",
    "ovenTrayWait.1.99": "30",
  };
  const devices = [{ source: SWITCH, count, overrides }];
  const lab = { listen: "udp:127.0.0.1:0", mibs: [OVEN_MIB], devices, ...more };
  return saved("lab.json", JSON.stringify(lab));
}

/** One core switch, with so many access switches linked to it. */
export function linkedLab(count, more = {}) {
  const switchOf = (ports) => {
    const columns = { 1: undefined, 3: 6, 7: 1, 8: 1 };
    const numbers = Array.from({ length: ports }, (_, at) => at + 1);
    const lines = numbers.flatMap((port) => [
      ...Object.entries(columns).map(([column, value]) => `${column}.${port}|2|${value ?? port}`),
      `2.${port}|4|Gi0/${port}`,
      `5.${port}|66|1000000000`,
      `10.${port}|65|1`,
    ]);
    return saved(
      "switch.snmprec",
      ["1.3.6.1.2.1.1.5.0|4|switch", ...lines.map((line) => `1.3.6.1.2.1.2.2.1.${line}`), ""].join(
        "\n",
      ),
    );
  };
  const behaviours = [{ type: "traffic", load: 0.3 }];
  const devices = [
    { name: "core", source: switchOf(count) },
    { name: "access", source: switchOf(2), count, behaviours },
  ];
  const links = [{ from: "access", to: "core" }];
  return saved("lab.json", JSON.stringify({ listen: "udp:127.0.0.1:0", devices, links, ...more }));
}

/** The caller stops it. */
export async function openConsole(args, { env = {}, ui = "127.0.0.1:0", cwd = undefined } = {}) {
  const running = launchCli([...args, "--ui", ui], { env: { MIBWRIGHT_TOKEN: "", ...env }, cwd });
  const [, link] = await running.printed(/^console: (\S+)\n/m);
  const { origin, hash } = new URL(link);
  const token = env.MIBWRIGHT_TOKEN?.trim() ?? hash.replace("#token=", "");
  const authorization = `Bearer ${token}`;

  /** By node:http, since fetch does not let us set Host. */
  const raw = (method, path, { headers = {}, body = undefined } = {}) =>
    new Promise((resolve, reject) => {
      const { hostname: host, port } = new URL(origin);
      request({ host, port, path, method, headers, agent: false }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({ status: response.statusCode, headers: response.headers, text });
      })
        .on("error", reject)
        .end(body);
    });
  async function attempt(method, path, body?) {
    const bytes = typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const headers = { authorization, "content-length": Buffer.byteLength(bytes ?? "") };
    const { status, text } = await raw(method, `/api${path}`, { headers, body: bytes });
    return { status, body: JSON.parse(text) };
  }
  async function call(method, path, body?) {
    const answer = await attempt(method, path, body);
    expect(answer.status, JSON.stringify(answer.body)).to.equal(200);
    return answer.body;
  }
  const get = (path) => call("GET", path);
  const addressOf = async (device) => (await get(`/devices/${device}`)).addresses[0];

  /** The events of a stream, as they come. */
  async function follow(query = "") {
    const ending = new AbortController();
    afterTest(() => ending.abort());
    const init = { headers: { authorization }, signal: ending.signal };
    const response = await fetch(`${origin}/api/events${query}`, init);
    let text = "";
    const read = async () => {
      for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) text += chunk;
    };
    read().catch(() => {});
    const events = () =>
      [...text.matchAll(/^event: (\w+)\ndata: (.*)\n\n/gm)].map(([, event, json]) => ({
        event,
        ...JSON.parse(json),
      }));
    const seen = (test) =>
      until(
        () => events().find(test),
        () => `${test} in ${text}`,
      );
    return { response, events, seen, text: () => text, end: () => ending.abort() };
  }

  return {
    ...{ running, link, origin, token, authorization, raw, attempt, call, get, addressOf, follow },
    /** What snmpget prints for each OID, or its error. */
    async snmpget(device, ...oids) {
      const lines = await asked("snmpget", await addressOf(device), "-Ovet", "-t10", ...oids);
      return lines.join("\n");
    },
    /** Whether a request that does not wait long is answered. */
    async answers(device, community = "public") {
      const flags = ["-v2c", `-c${community}`, "-t0.3", "-r0"];
      return (
        (await tool("snmpget", [...flags, await addressOf(device), "1.3.6.1.2.1.1.5.0"])).status ===
        0
      );
    },
    stop: () => running.stop("SIGKILL"),
  };
}

/** One that ends with its test. */
export async function ownConsole(args, options?) {
  const opened = await openConsole(args, options);
  afterTest(() => opened.stop());
  return opened;
}
