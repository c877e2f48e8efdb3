import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startLab } from "mibwright/simulator";
import { scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { has, managerOf, many, oidOf, ROOT, walk } from "./agents.js";

const MOST_SOCKETS = 10_000;

const recordingOf = (count) => many(count, (at) => `${oidOf(at)}|2|${at}\n`).join("");

function saved(name, text, folder = scratchFolder()) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const onLab = (definition, work) => async () => {
  const lab = await startLab(definition);
  await work(lab.devices);
  await lab.close();
};

async function askEach(devices) {
  for (const device of devices) assert.ok(await has(managerOf(device), oidOf(0)));
}

const source = () => saved("switch.snmprec", recordingOf(1));
const LLDP_NEIGHBOURS = "1.0.8802.1.1.2.1.4.1";

/** Its ports are Ethernet, and up. */
function switchOf(ports) {
  const rowOf = (port) =>
    Object.entries({ 1: port, 3: 6, 7: 1, 8: 1 }).map(
      ([column, value]) => `1.3.6.1.2.1.2.2.1.${column}.${port}|2|${value}\n`,
    );
  return saved(
    "switch.snmprec",
    many(ports, (at) => rowOf(at + 1))
      .flat()
      .join(""),
  );
}

const override = (at) => `      ${oidOf(at)}: { type: Gauge32, value: ${at} }\n`;

export const LABS = [
  {
    name: "Devices: of one group",
    count: 90,
    most: MOST_SOCKETS,
    prepare: (count) => onLab({ devices: [{ source: source(), count }] }, askEach),
  },
  {
    name: "Devices: each a group",
    count: 90,
    most: MOST_SOCKETS,
    prepare: (count) => onLab({ devices: Array(count).fill({ source: source() }) }, askEach),
  },
  {
    name: "Links: of one core switch, each with a neighbour that is asked",
    count: 90,
    most: MOST_SOCKETS / 2,
    prepare(count) {
      const devices = [
        { name: "core", source: switchOf(count) },
        { name: "access", source: switchOf(1), count },
      ];
      return onLab(
        { devices, links: [{ from: "access", to: "core" }] },
        async ([core, ...others]) => {
          await walk(core, count, LLDP_NEIGHBOURS);
          for (const device of others) await walk(device, 1, LLDP_NEIGHBOURS);
        },
      );
    },
  },
  {
    name: "Steps of a scenario",
    count: 500,
    prepare(count) {
      const scenario = many(count, (at) => ({
        at: 0,
        set: { [oidOf(at)]: { type: "Gauge32", value: at } },
      }));
      return onLab({ devices: [{ source: source() }], scenario }, async ([device]) => {
        await until(() => has(managerOf(device), oidOf(count - 1)));
        await walk(device, count);
      });
    },
  },
  {
    name: "Overrides in a lab file",
    count: 2000,
    most: 60_000, // The file may have 4 MiB.
    prepare(count) {
      const file = saved("lab.yaml", `devices:\n  - overrides:\n${many(count, override).join("")}`);
      return onLab(file, ([device]) => walk(device, count));
    },
  },
  {
    name: "Lines of a recording, out of order",
    count: 5000,
    prepare(count) {
      const devices = [{ source: saved("switch.snmprec", recordingOf(count)) }];
      return onLab({ devices }, ([device]) => walk(device, count, ROOT));
    },
  },
  {
    name: "Files in a folder of recordings",
    count: 200,
    prepare(count) {
      const folder = scratchFolder();
      many(count, (at) => saved(`d${at}.snmprec`, recordingOf(1), folder));
      return onLab({ devices: [{ source: folder }] }, async ([device]) => {
        for (let at = 0; at < count; at++)
          assert.ok(await has(managerOf(device, `d${at}`), oidOf(0)));
      });
    },
  },
];
