// What `mibwright/simulator` and `mibwright simulate` share: reading a lab, and wiring it up.
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { AgentOptions } from "../agent/config/schema.js";
import type { Fleet } from "./lab/fleet.js";
import { type Launch, launchLab, type Part } from "./lab/lab.js";
import { layOut } from "./lab/layout.js";
import { type LabConfig, labFileSchema } from "./lab/schema.js";
import { parseShard } from "./lab/shard.js";
import { SourceLoader } from "./lab/source-loader.js";

export interface LaunchOptions extends Pick<Launch, "warn" | "onRefused"> {
  readonly file?: string | undefined;
  /** Beneath the lab's own. */
  readonly defaults: AgentOptions;
  readonly shard: string | undefined;
  /** By default all of the shard. */
  readonly part?: Part;
}

export function launch(
  lab: LabConfig,
  { file, defaults, shard, part = { index: 0, of: 1 }, warn, onRefused }: LaunchOptions,
): Promise<Fleet> {
  const { seed, mibs, mibPath } = lab;
  const loader = new SourceLoader({ seed, mibs, mibPath, warn });
  return launchLab(layOut(lab, defaults, file), {
    seed,
    shard: parseShard(shard),
    part,
    loader,
    warn,
    onRefused,
  });
}

/** Its paths are found from the file, so that they do not move with the working folder. */
export async function readLabFile(file: string, defaults: AgentOptions): Promise<LabConfig> {
  const { readSettingsFile } = await import("../support/settings-file.js");
  const lab = readSettingsFile(file, labFileSchema(defaults)).value;
  const beside = (path: string): string => resolve(dirname(file), path);
  const pathOrName = (text: string): string =>
    /^[\w-]+$/.test(text) && !statSync(beside(text), { throwIfNoEntry: false })
      ? text
      : beside(text);
  return {
    ...lab,
    state: lab.state === undefined ? undefined : beside(lab.state),
    mibs: lab.mibs.map(pathOrName),
    mibPath: lab.mibPath.map(beside),
    devices: lab.devices.map((group) => ({ ...group, source: group.source.map(pathOrName) })),
  };
}
