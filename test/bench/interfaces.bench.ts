// Each command, API route and page, on a small and a large input. `--only=WORD` picks a part.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { findTool, scratchFolder, shared } from "../support/environment.js";
import { cliPath } from "../support/processes.js";
import { HOST, startSimulator, startWithConsole } from "./support/simulators.js";

const FIRST_PORT = 20_000;
const recording = (name) => shared("recordings", `${name}.snmprec.bz2`);
const vendor = (...path) => shared("mibs", "vendor", ...path);
const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

async function milliseconds(work) {
  const startedAt = performance.now();
  await work();
  return Math.round(performance.now() - startedAt);
}

/** Measures on each input in turn. `measure` yields a name and a time for each piece of work. */
async function table(title, inputs, measure) {
  const rows = new Map();
  for (const input of Object.values(inputs)) {
    for await (const [name, time] of measure(input))
      rows.set(name, [...(rows.get(name) ?? []), time]);
  }
  printRow(`${title}, ms`, ...Object.keys(inputs));
  printRow("---", ...Object.keys(inputs).map(() => "---"));
  for (const [name, times] of rows) printRow(name, ...times);
  console.log();
}

async function* timeCommands(commands) {
  for (const [name, args] of Object.entries(commands)) {
    const work = () => {
      const { status, stderr } = spawnSync(process.execPath, [cliPath, ...args], {
        maxBuffer: 2 ** 30,
      });
      // `lint` and `diff` end with 1 if they find something.
      assert.ok(status === 0 || (status === 1 && /^(lint|diff)/.test(name)), String(stderr));
    };
    yield [name, await milliseconds(work)];
  }
}

async function commands() {
  const mibs = {
    "Mikrotik's MIB": vendor("mikrotik"),
    "PowerNet-MIB": vendor("apc", "powernet.mib"),
  };
  await table("MIB commands", mibs, (mib) => {
    const on = (...args) => [...args, mib, "-M", vendor("rfc")];
    const each = (values, make) => Object.fromEntries(values.map(make));
    return timeCommands({
      lint: on("lint"),
      generate: on("generate", "-o", scratchFolder()),
      ...each(["tree", "json", "smiv2"], (format) => [
        `dump -f ${format}`,
        on("dump", "-f", format),
      ]),
      ...each(["zabbix", "snmp-exporter", "snmptt"], (to) => [
        `export --to ${to}`,
        on("export", "--to", to),
      ]),
      translate: on("translate", "sysName.0", "-m"),
    });
  });
  const devices = { aruba: "aruba-7010", netapp: "netapp-fas3270", huawei: "huawei-s12704" };
  await table("Device commands", devices, async function* (name) {
    const device = await startSimulator([recording(name)]);
    yield ["simulate, from bzip2", Math.round(device.readyMs)];
    const [copy, anonymous] = ["copy", "anonymous"].map((stem) =>
      join(scratchFolder(), `${stem}.snmprec`),
    );
    const asking = (command, ...args) => [command, `${HOST}:${device.port}`, "-cpublic", ...args];
    yield* timeCommands({
      walk: asking("walk"),
      "walk -f json": asking("walk", "-f", "json"),
      record: asking("record", "-o", copy),
      anonymize: ["anonymize", copy, "--out", anonymous],
      "diff, of equal recordings": ["diff", copy, copy],
      "diff, with the anonymized copy": ["diff", copy, anonymous],
    });
    await device.stop();
  });
}

const LABS = {
  "10 devices": { source: recording("h3c-e528-2"), count: 10 },
  "10,000 devices": { source: recording("h3c-e528-2"), count: 10_000 },
  "10 large devices": { source: recording("huawei-s12704"), count: 10 },
};

function startLinkedLab({ source, count }) {
  const behaviours = [{ type: "traffic", load: 0.3 }];
  const devices = [
    { name: "core", source, count: count / 5, behaviours, writable: true },
    { name: "access", source, count: (count * 4) / 5, behaviours },
  ];
  const file = join(scratchFolder(), "lab.json");
  writeFileSync(
    file,
    JSON.stringify({ devices, links: [{ from: "access", to: "core", uplinks: 2 }] }),
  );
  return startWithConsole([file], FIRST_PORT);
}

const CALLS = [
  ...["/devices", "/devices?search=access-7", "/links", "/map", "/lab"],
  ...[
    "",
    "/values",
    "/values?search=vlan",
    "/values/sysName.0",
    "/tree?oid=1.3.6.1.2.1",
    "/table?oid=ifTable",
    "/notifications",
  ].map((path) => `/devices/1${path}`),
  ["PUT", "/devices/1/values/ifAdminStatus.1", { value: "down" }],
  ["POST", "/devices/1/behaviours", { type: "counter", oid: "1.3.6.1.2.1", rate: 5 }],
  ["POST", "/devices/1/behaviours", { type: "traffic", load: 0.5 }],
  ["POST", "/devices/1/notifications", { name: "linkDown" }],
  ["POST", "/devices/2/reboot", {}],
  "/changes",
  ["DELETE", "/devices/3"],
].map((call) => (typeof call === "string" ? ["GET", call] : call));

/** Each call is the first of its kind, as a user's is. */
const api = () =>
  table("API calls", LABS, async function* (input) {
    const lab = await startLinkedLab(input);
    yield ["the start", Math.round(lab.readyMs)];
    for (const [method, path, body] of CALLS) {
      const work = async () => {
        const response = await lab.call(path, { method, body: body && JSON.stringify(body) });
        assert.ok(response.ok, await response.text());
      };
      yield [`${method} ${path} ${body?.type ?? ""}`, await milliseconds(work)];
    }
    const { changes } = await (await lab.call("/changes")).json();
    const undo = async () =>
      assert.ok((await lab.call(`/changes/${changes[0].id}`, { method: "DELETE" })).ok);
    yield ["DELETE /changes/ID", await milliseconds(undo)];
    await lab.stop();
  });

/** What shows that each view has its data. */
const VIEWS = {
  "/": "text=core-1",
  "/devices/1": "text=sysDescr.0",
  "/devices/1/values?oid=ifTable": "text=ifOperStatus",
  "/devices/1/faults": "text=Silence",
  "/map": "canvas",
};

async function pages() {
  const browser = await chromium.launch({ executablePath: findTool("chromium") });
  await table("Pages", LABS, async function* (input) {
    const lab = await startLinkedLab(input);
    const page = await browser.newPage();
    yield ["sign in", await milliseconds(() => page.goto(lab.link))];
    for (const [view, sign] of Object.entries(VIEWS)) {
      const work = async () => {
        await page.goto(new URL(`#${view}`, lab.link).href);
        await page.locator(sign).first().waitFor();
        await page.evaluate(() => new Promise((done) => globalThis.requestIdleCallback(done)));
      };
      yield [view, await milliseconds(work)];
    }
    await Promise.all([page.close(), lab.stop()]);
  });
  await browser.close();
}

export async function run() {
  const only = process.argv.find((word) => word.startsWith("--only="))?.slice(7) ?? "";
  for (const part of [commands, api, pages]) if (part.name.includes(only)) await part();
}
