// A simulated folder whose files are edited, made and deleted, with the console on it.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { servePart } from "../../../cli/simulate/part.js";
import { labSchema } from "../../../simulator/lab/schema.js";
import { scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { openConsoleOn } from "./console.js";
import { closing, ROOT, sessionTo, valueAt, walk } from "./managers.js";

const FIRST = `${ROOT}.0`;
const PASSING_NAMES = 50;
const ignore = () => {};

export async function open() {
  const folder = scratchFolder();
  const pathOf = (name) => join(folder, `${name}.snmprec`);
  function save(name, value) {
    const lines = Array.from({ length: 200 }, (_, at) => `${ROOT}.${at}|2|${value}\n`);
    writeFileSync(pathOf(name), `not a line, ${value}\n${lines.join("")}`);
  }
  save("public", 0);
  save("edited", 0);

  // As the command does: only it follows files.
  const lab = labSchema().parse({ devices: [{ source: folder, count: 2 }] });
  const job = { lab, defaults: { listen: "udp:127.0.0.1:0" } };
  const serving = await servePart(job, { index: 0, of: 1 }, ignore);
  serving.begin();
  const device = { port: Number(serving.listing.devices[0].addresses[0].split(":").at(-1)) };
  const manager = sessionTo(device);
  const api = await openConsoleOn(serving, FIRST);

  async function saveAndRead(name, value) {
    save(name, value);
    const reader = sessionTo(device, name, { retries: 0, timeout: 200 });
    await until(async () => (await valueAt(reader, FIRST)) === value);
    reader.close();
  }

  const loads = {
    "walks of a recording": () => walk(manager, ROOT),
    edits: (round) => saveAndRead("edited", round),
    async "passing files"(round) {
      // A name keeps its context for good, with what managers wrote there, so the names recur.
      const name = `passing-${round % PASSING_NAMES}`;
      await saveAndRead(name, round);
      rmSync(pathOf(name));
    },
    ...api.loads,
  };
  return { loads, close: closing(manager, api, serving) };
}
