// What `mibwright/simulator` and `mibwright simulate` share: reading a lab, and wiring it up.
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { AgentOptions } from "./agent/config/schema.js";
import { launchLab } from "./agent/simulator/lab/lab.js";
import { type LabConfig, labSchema } from "./agent/simulator/lab/schema.js";
import { parseShard } from "./agent/simulator/lab/shard.js";
import { type Compiler, SourceLoader } from "./agent/simulator/lab/source-loader.js";
import type { Lab } from "./agent/simulator/public.js";
import type { Warn } from "./agent/simulator/source.js";
import * as bindings from "./mib-bindings/index.js";

export interface LaunchOptions {
  readonly file?: string | undefined;
  /** Beneath the lab's own. */
  readonly defaults: AgentOptions;
  readonly shard: string | undefined;
  readonly warn: Warn;
}

/** The SMIv1 module comes last, since the later ones have taken over its objects. */
const SHIPPED = Object.values(bindings).sort(
  (a, b) => Number(a.name === "RFC1213-MIB") - Number(b.name === "RFC1213-MIB"),
);

export function launch(
  lab: LabConfig,
  { file, defaults, shard, warn }: LaunchOptions,
): Promise<Lab> {
  const { seed, mibs, mibPath } = lab;
  const compiler = async (): Promise<Compiler> =>
    (await import("./simulator-compiler.js")).compilerFor(mibs, mibPath, warn);
  const loader = new SourceLoader({ seed, mibs, shipped: SHIPPED, compiler, warn });
  return launchLab(lab, { file, defaults, shard: parseShard(shard), loader, warn });
}

/** Its paths are found from the file, so that they do not move with the working folder. */
export async function readLabFile(file: string, defaults: AgentOptions): Promise<LabConfig> {
  const { readSettingsFile } = await import("./support/settings-file.js");
  const lab = readSettingsFile(file, labSchema(defaults)).value;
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
