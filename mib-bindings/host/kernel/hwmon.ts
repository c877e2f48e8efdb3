// The sensors in /sys/class/hwmon.
import { realpath } from "node:fs/promises";
import { listFolder } from "./bulk-reads.js";
import { readKernelFile } from "./files.js";

/** In the order in which libsensors lists a chip's. */
const KINDS = ["in", "fan", "temp"] as const;

export interface Sensor {
  /** The same after a reboot, which may number the chips in another order. */
  readonly id: string;
  readonly kind: (typeof KINDS)[number];
  readonly chip: string;
  readonly label: string;
  /** In millivolts, revolutions a minute, or thousandths of a degree Celsius. Absent on an error. */
  readonly value: number | undefined;
}

const ROOT = "/sys/class/hwmon";
const byNumber = (a: string, b: string): number => Number(/\d+/.exec(a)) - Number(/\d+/.exec(b));
const firstLine = async (path: string): Promise<string | undefined> =>
  (await readKernelFile(path))?.split("\n")[0];

/** One after another, as a chip on a slow bus holds one of Node's threads while it is read. */
export async function readSensors(): Promise<Sensor[]> {
  const sensors: Sensor[] = [];
  for (const entry of (await listFolder(ROOT)).sort(byNumber)) {
    // Older drivers keep their files with the device.
    const folder = `${ROOT}/${entry}`;
    sensors.push(...((await readChip(folder)) ?? (await readChip(`${folder}/device`)) ?? []));
  }
  return sensors;
}

async function readChip(folder: string): Promise<Sensor[] | undefined> {
  const chip = await firstLine(`${folder}/name`);
  if (chip === undefined) return undefined;
  const files = await listFolder(folder);
  const device = await realpath(`${folder}/device`).catch(() => folder);
  const sensors: Sensor[] = [];
  for (const kind of KINDS) {
    const inputs = files.flatMap((file) => new RegExp(`^${kind}\\d+(?=_input$)`).exec(file) ?? []);
    for (const name of inputs.sort(byNumber)) {
      const label = (await firstLine(`${folder}/${name}_label`)) || name;
      const digits = (await firstLine(`${folder}/${name}_input`)) ?? "";
      const value = /^-?\d{1,15}$/.test(digits) ? Number(digits) : undefined;
      sensors.push({ id: `${device} ${chip} ${name}`, kind, chip, label, value });
    }
  }
  return sensors;
}
