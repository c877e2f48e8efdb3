// Parses snmpsim's command line into an ordered list of flags. No message here may show a key.
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { readUserText } from "../../support/text.js";

const WITH_VALUE = [
  "agent-udpv4-endpoint",
  "agent-udpv6-endpoint",
  "agent-unix-endpoint",
  "args-from-file",
  "cache-dir",
  "data-dir",
  "debug",
  "debug-asn1",
  "debug-snmp",
  "log-level",
  "logging-method",
  "max-varbinds",
  "pid-file",
  "process-group",
  "process-user",
  "reporting-method",
  "timeout",
  "transport-id-offset",
  "v3-auth-key",
  "v3-auth-proto",
  "v3-context-engine-id",
  "v3-context-name",
  "v3-engine-id",
  "v3-priv-key",
  "v3-priv-proto",
  "v3-user",
  "variation-module-options",
  "variation-modules-dir",
] as const;

const WITHOUT_VALUE = [
  "daemonize",
  "force-index-rebuild",
  "quiet",
  "v2c-arch",
  "v3-only",
  "validate-data",
  "version",
] as const;

export type FlagName = (typeof WITH_VALUE)[number] | (typeof WITHOUT_VALUE)[number];

/** With the spellings of other releases. */
const NAMES = new Map<string, FlagName>([
  ...[...WITH_VALUE, ...WITHOUT_VALUE].map((name) => [`--${name}`, name] as const),
  ["--device-dir", "data-dir"],
  ["--max-var-binds", "max-varbinds"],
  ["--validate-device-data", "validate-data"],
  ["-v", "version"],
]);

const MAX_ARGS_BYTES = 16 * 1024 * 1024;

export interface Flag {
  readonly name: FlagName;
  /** Empty for a flag that takes none. */
  readonly value: string;
  readonly isFromFile: boolean;
}

/** An error in the command line itself, as opposed to the environment. */
export class UsageError extends InputError {}

/** `--args-from-file` is replaced by the flags in its file. */
export function readFlags(words: readonly string[], file?: string): Flag[] {
  const refuse = (message: string): never => {
    throw new UsageError(file === undefined ? message : `${file}: ${message}`);
  };
  const flags: Flag[] = [];
  for (let at = 0; at < words.length; at++) {
    const [spelling = "", ...rest] = words[at]!.split("=");
    if (!/^--?[\w-]{1,40}$/.test(spelling)) {
      refuse(`expected a flag ${flags[0] ? `after that of --${flags.at(-1)!.name}` : "first"}`);
    }
    const name =
      flagNamed(spelling) ??
      refuse(`unknown flag ${spelling}${didYouMean(spelling, NAMES.keys())}`);
    const takesValue = (WITH_VALUE as readonly string[]).includes(name);
    if (!takesValue && rest.length > 0) refuse(`--${name} takes no value`);
    const value = rest.length > 0 || !takesValue ? rest.join("=") : words[++at];
    if (value === undefined) return refuse(`--${name} needs a value`);
    if (name !== "args-from-file") flags.push({ name, value, isFromFile: file !== undefined });
    else if (file !== undefined) refuse("--args-from-file cannot stand in a file");
    else for (const flag of readFlags(wordsIn(value), value)) flags.push(flag);
  }
  return flags;
}

/** As in Python's parsers, a unique prefix of a name is accepted. */
function flagNamed(spelling: string): FlagName | undefined {
  const exact = NAMES.get(spelling);
  if (exact) return exact;
  const meant = new Set(
    [...NAMES].flatMap(([full, name]) => (full.startsWith(spelling) ? name : [])),
  );
  return meant.size === 1 ? [...meant][0] : undefined;
}

/** Skips comments and shell line continuations. */
function wordsIn(file: string): string[] {
  const text = readUserText(file, MAX_ARGS_BYTES);
  return text.replace(/^[ \t]*#.*|[ \t]\\$/gm, "").match(/\S+/g) ?? [];
}

export function lastOf(flags: readonly Flag[], name: FlagName): string | undefined {
  return flags.findLast((flag) => flag.name === name)?.value;
}

export function allOf(flags: readonly Flag[], name: FlagName): string[] {
  return flags.flatMap((flag) => (flag.name === name ? flag.value : []));
}

export function numberOf(flags: readonly Flag[], name: FlagName): number | undefined {
  const text = lastOf(flags, name);
  if (text === undefined || /^-?\d{1,9}(?:\.\d+)?$/.test(text))
    return text === undefined ? text : Number(text);
  throw new UsageError(`--${name} needs a number`);
}

/** Splits the flags before each `opener`. The first list holds those before the first opener. */
export function splitAt(flags: readonly Flag[], opener: FlagName): [Flag[], ...Flag[][]] {
  const runs: [Flag[], ...Flag[][]] = [[]];
  for (const flag of flags) {
    if (flag.name === opener) runs.push([]);
    runs.at(-1)!.push(flag);
  }
  return runs;
}
