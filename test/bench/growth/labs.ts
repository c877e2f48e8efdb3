import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startLab } from "mibwright/simulator";
import { scratchFolder } from "../../support/environment.js";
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
