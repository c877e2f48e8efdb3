#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { codeOf, InputError } from "../support/errors.js";
import { guardOutput, say, withoutOptionValue } from "./output.js";

const COMMANDS = {
  serve: () => import("./commands/serve.js"),
  simulate: () => import("./commands/simulate.js"),
  walk: () => import("./commands/walk.js"),
  get: () => import("./commands/get.js"),
  set: () => import("./commands/set.js"),
  traps: () => import("./commands/traps.js"),
  snmpsim: () => import("./commands/snmpsim.js"),
  record: () => import("./commands/record.js"),
  import: () => import("./commands/import.js"),
  anonymize: () => import("./commands/anonymize.js"),
  generate: () => import("./commands/generate.js"),
  lint: () => import("./commands/lint.js"),
  diff: () => import("./commands/diff.js"),
  export: () => import("./commands/export.js"),
  dump: () => import("./commands/dump.js"),
  translate: () => import("./commands/translate.js"),
  decode: () => import("./commands/decode.js"),
};
const SERVERS = ["serve", "simulate", "snmpsim"];
const WRONG_USAGE = 2;

async function run(): Promise<void> {
  const program = new Command("mibwright")
    .description("An SNMP agent, device simulator and MIB compiler")
    .version(manifest.version)
    .enablePositionalOptions()
    .showHelpAfterError("(add --help for usage)")
    .configureOutput({ outputError: (text, write) => write(withoutOptionValue(text)) })
    .exitOverride();

  // A command starts sooner when the others are not loaded.
  const all = Object.entries(COMMANDS);
  const named = all.filter(([name]) => name === process.argv[2]);
  const needsAll = named.length === 0 && !["-V", "--version"].includes(process.argv[2] ?? "");
  for (const [name, load] of needsAll ? all : named) {
    (await load()).define(program.command(name));
  }
  await program.parseAsync();
}

guardOutput({ isServer: SERVERS.includes(process.argv[2] ?? "") });

try {
  await run();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else if (error instanceof InputError || codeOf(error)?.match(/^E[A-Z]+$/)) {
    say(`mibwright: ${(error as Error).message}`);
    process.exitCode = 1;
  } else {
    throw error;
  }
}
