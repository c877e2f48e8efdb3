// Reads and starts a lab, for both `mibwright/simulator` and `mibwright simulate`.
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { AgentOptions } from "../agent/config/schema.js";
import type { FileReading } from "./files/file-reading.js";
import { withLine } from "./lab/entry-error.js";
import type { Fleet } from "./lab/fleet.js";
import { checkLab, type LaunchContext, launchLab, type ThreadShare } from "./lab/lab.js";
import { layOut } from "./lab/layout.js";
import { type LabConfig, labSchema } from "./lab/schema.js";
import { parseShard } from "./lab/shard.js";
import { type Loader, SourceLoader } from "./lab/source-loader.js";
import { formatOfFile } from "./recording/file.js";
import type { SnmpsimRules } from "./snmpsim/rules.js";

export interface LaunchOptions extends Pick<LaunchContext, "warn" | "onRefused"> {
  readonly file?: string | undefined;
  /** The lab's own keys override these. */
  readonly defaults: AgentOptions;
  readonly shard: string | undefined;
  /** By default this thread serves the whole shard. */
  readonly part?: ThreadShare;
  /** Whether files are read on first use and when they change, or only once, at the start. */
  readonly reloads?: boolean;
  /** Reads a large file without holding up the devices. Without it, every file is read at once. */
  readonly readInBackground?: ((path: string) => Promise<FileReading>) | undefined;
  /** With these, the lab's groups are snmpsim's engines. */
  readonly snmpsim?: SnmpsimRules | undefined;
  /** From `loaderOf`, to share the sources with an earlier launch. */
  readonly loader?: Loader;
}

export async function launch(lab: LabConfig, options: LaunchOptions): Promise<Fleet> {
  const layouts = layOut(lab, options.defaults, options.file);
  return launchLab(layouts, await launchOf(lab, options)).catch(rethrowIn(options.file));
}

/** Reads every file that `launch` could, and opens no socket. Returns the number of sources. */
export async function check(lab: LabConfig, options: LaunchOptions): Promise<number> {
  const layouts = layOut(lab, options.defaults, options.file);
  // With `reloads`, files are dropped from the cache, so a folder of any size can be checked.
  return checkLab(layouts, await launchOf(lab, { ...options, reloads: true })).catch(
    rethrowIn(options.file),
  );
}

const rethrowIn =
  (file: string | undefined) =>
  async (error: unknown): Promise<never> => {
    throw await withLine(error, file);
  };

async function launchOf(lab: LabConfig, options: LaunchOptions): Promise<LaunchContext> {
  const { shard, part = { index: 0, of: 1 }, warn, onRefused } = options;
  const loader = options.loader ?? (await loaderOf(lab, options));
  return {
    seed: lab.seed,
    network: { ...lab, file: options.file },
    shard: parseShard(shard),
    part,
    loader,
    warn,
    onRefused,
  };
}

export async function loaderOf(
  { seed, mibs, mibPath }: LabConfig,
  { reloads = false, readInBackground, snmpsim, warn }: LaunchOptions,
): Promise<Loader> {
  const options = { seed, mibs, mibPath, reloads, warn, readInBackground };
  return snmpsim
    ? new (await import("./snmpsim/loader.js")).SnmpsimLoader(options, snmpsim)
    : new SourceLoader(options);
}

export function isLabFile(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  // A broken lab file goes to the lab reader, which has the better error messages.
  return (formatOfFile(path) ?? (/\.(ya?ml|json)$/i.test(path) && "lab")) === "lab";
}

/** Relative paths in the lab are resolved from the file's folder, not from the working folder. */
export async function readLabFile(file: string, defaults: AgentOptions): Promise<LabConfig> {
  const { readSettingsFile } = await import("../support/settings-file.js");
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
