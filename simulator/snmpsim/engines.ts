// Translates snmpsim's flags to a lab, with one device for each engine.
import { homedir } from "node:os";
import { join } from "node:path";
import { LARGEST_DATAGRAM } from "../../agent/config/limits.js";
import { formatAddress } from "../../agent/base/address.js";
import { isEngineId } from "../../agent/base/engine-id.js";
import { Endpoints } from "./endpoints.js";
import { allOf, type Flag, lastOf, numberOf, splitAt, UsageError } from "./flags.js";
import type { EngineRules, SnmpsimRules } from "./rules.js";
import { usersOf } from "./users.js";

const DEFAULT_MAX_VARBINDS = 64;

export interface Setup {
  /** What a lab file would hold. */
  readonly lab: { readonly state: string | undefined; readonly devices: readonly object[] };
  readonly rules: SnmpsimRules;
}

export async function setupOf(flags: readonly Flag[]): Promise<Setup> {
  const isV2cArch = lastOf(flags, "v2c-arch") !== undefined;
  const v3Flag = flags.find(({ name }) => name.startsWith("v3-"));
  if (isV2cArch && v3Flag) throw new UsageError(`--v2c-arch does not go with --${v3Flag.name}`);
  const versions = isV2cArch ? "1,2c" : lastOf(flags, "v3-only") === undefined ? undefined : "3";

  const [first, ...runs] = splitAt(flags, "v3-engine-id");
  // Flags before the first engine ID apply to all engines. With endpoints or users, they form an
  // engine too.
  const isShared = ({ name, isFromFile }: Flag): boolean => name === "data-dir" && !isFromFile;
  const [lead] = splitAt(first, "v3-context-engine-id");
  const shared = [...allOf(lead.filter(isShared), "data-dir").reverse(), ...defaultFolders()];
  const own = first.filter((flag, at) => at >= lead.length || !isShared(flag));
  const isEngine = own.some(({ name }) => /^(?:agent-|v3-(?!only))/.test(name));
  if (isEngine || runs.length === 0) runs.unshift(own);

  const endpoints = new Endpoints(
    Math.max(Math.trunc(numberOf(flags, "transport-id-offset") ?? 0), 0),
  );
  const engines: EngineRules[] = [];
  const devices: object[] = [];
  for (const run of runs) {
    const engine: EngineRules = {
      ...foldersOf(run, shared),
      endpoints: await endpoints.of(run),
      maxVarbinds:
        numberOf(run, "max-varbinds") ?? numberOf(first, "max-varbinds") ?? DEFAULT_MAX_VARBINDS,
      isV2cArch,
    };
    const id = lastOf(run, "v3-engine-id");
    if (engine.endpoints.length === 0) throw new UsageError(missingEndpoint(id, runs.length));
    engines.push(engine);
    devices.push({
      source: engine.folders,
      listen: engine.endpoints.map(formatAddress),
      engineId:
        id === undefined || /^(?:auto|)$/i.test(id) ? undefined : engineIdOf("v3-engine-id", id),
      communities: [],
      users: isV2cArch ? [] : usersOf(run),
      versions,
      maxBulkSize: LARGEST_DATAGRAM,
    });
  }
  const { aliases, state } = variationOptionsOf(flags);
  return { lab: { state, devices }, rules: { engines, aliases } };
}

function missingEndpoint(id: string | undefined, engines: number): string {
  const flags = "--agent-udpv4-endpoint or --agent-udpv6-endpoint";
  if (id !== undefined)
    return `--v3-engine-id=${id} begins an engine, which needs ${flags} after it`;
  return engines > 1
    ? `the flags before --v3-engine-id make an engine, which needs ${flags}`
    : `give ${flags}`;
}

/** Folders after a context engine ID belong to it. An engine with no folders uses them too. */
function foldersOf(
  run: readonly Flag[],
  shared: readonly string[],
): Pick<EngineRules, "folders" | "contextEngines"> {
  const [lead, ...contexts] = splitAt(run, "v3-context-engine-id");
  const orElse = (given: string[], fallback: readonly string[]): readonly string[] =>
    given.length > 0 ? given : fallback;
  const folders = orElse(allOf(lead, "data-dir"), orElse(allOf(run, "data-dir"), shared));
  const entries = contexts.map((context) => {
    const id = engineIdOf("v3-context-engine-id", context[0]!.value);
    return [
      `0x${id}`,
      orElse(allOf(context, "data-dir"), orElse(allOf(lead, "data-dir"), shared)),
    ] as const;
  });
  return { folders, contextEngines: Object.fromEntries(entries) };
}

function engineIdOf(flag: string, text: string): string {
  const digits = text.toLowerCase().replace(/^0x/, "");
  const even = digits.length % 2 === 0 ? digits : `${digits}0`;
  if (/^[\da-f]+$/.test(even) && isEngineId(Buffer.from(even, "hex"))) return even;
  throw new UsageError(
    `--${flag}=${text}: expected 5 to 32 bytes in hex, neither all 00 nor all ff`,
  );
}

function defaultFolders(): string[] {
  const { APPDATA, PROGRAMFILES, VIRTUAL_ENV } = process.env;
  if (process.platform === "win32") {
    return [homedir(), APPDATA, PROGRAMFILES].flatMap((top) =>
      top ? join(top, "SNMP Simulator", "Data") : [],
    );
  }
  const prefixes = [...(VIRTUAL_ENV ? [VIRTUAL_ENV] : []), "/usr/local", "/usr"];
  return [
    join(homedir(), ".snmpsim", "data"),
    ...prefixes.flatMap((top) => [
      join(top, "snmpsim", "data"),
      join(top, "share", "snmpsim", "data"),
    ]),
  ];
}

/** Each is `MODULE[=ALIAS]:KEY:VALUE,…`. Of the keys, only writecache's `file` has a meaning here. */
function variationOptionsOf(flags: readonly Flag[]): {
  aliases: Record<string, string>;
  state: string | undefined;
} {
  const aliases: [string, string][] = [];
  let state: string | undefined;
  for (const text of allOf(flags, "variation-module-options")) {
    const [, module = "", alias, options = ""] = /^([^=:]*)(?:=([^:]*))?(?::(.*))?$/s.exec(text)!;
    if (alias) aliases.push([alias, module]);
    const file = module === "writecache" && /(?:^|,)file:+([^,]+)/.exec(options)?.[1];
    if (file) state = `${file}.state`;
  }
  return { aliases: Object.fromEntries(aliases), state };
}
