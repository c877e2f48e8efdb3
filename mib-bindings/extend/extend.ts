// NET-SNMP-EXTEND-MIB's output tables. nsExtendConfigTable is left out: through it managers could
// run commands of their own, and read arguments that hold passwords.
import { setMaxListeners } from "node:events";
import type { Agent } from "../../agent/agent.js";
import { CachedValue } from "../../agent/base/cached-value.js";
import { type CommandConfig, extendSchema } from "../../agent/config/modules.js";
import { raw } from "../../agent/handlers/values/raw.js";
import { parseSettings } from "../../support/settings.js";
import { netSnmpExtendMib } from "../generated/net-snmp-extend-mib.js";
import { runCommand } from "./command.js";

/** The range of nsExtendLineIndex. */
const MAX_LINES = 1024;

interface Output {
  readonly nsExtendToken: string;
  readonly text: Buffer;
  readonly lines: readonly Buffer[];
  readonly status: number;
}

/** `given` is the configuration's `extend`. The commands run in `folder`, when they are read. */
export function serveExtend(agent: Agent, given: unknown, folder: string): void {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  agent.once("closed", () => closing.abort());

  async function run(config: CommandConfig): Promise<Output> {
    const { output, status, problem } = await runCommand(config, folder, closing.signal);
    if (problem) agent.report({ kind: "handler", message: `extend ${config.name}: ${problem}` });
    // Latin-1 keeps every byte as it is.
    const text = output.toString("latin1").replace(/\n$/, "");
    const lines = text.split("\n", MAX_LINES).map((line) => Buffer.from(line, "latin1"));
    return { nsExtendToken: config.name, text: Buffer.from(text, "latin1"), lines, status };
  }

  const commands = parseSettings(extendSchema, given, "extend")
    .sort((a, b) => byIndex(a.name, b.name))
    .map((config) => ({ config, cache: new CachedValue<Output>(() => config.cache) }));

  /** A GET runs only its own command. A walk may already be at that one's end, so it needs the next. */
  function outputsFrom(token: string | undefined, limit: number): Promise<Output[]> {
    const wanted =
      limit === 1
        ? commands.filter(({ config }) => config.name === token)
        : commands.filter(({ config }) => byIndex(config.name, token ?? "") >= 0).slice(0, 2);
    return Promise.all(
      wanted.map(async ({ config, cache }) => cache.fresh ?? cache.load(() => run(config))),
    );
  }

  // The values are raw because, as with snmpd, they may be longer than a DisplayString.
  agent.serve(netSnmpExtendMib, {
    nsExtendNumEntries: () => commands.length,
    nsExtendOutput1Table: {
      cursor: async (from, limit) =>
        (await outputsFrom(from.nsExtendToken, limit)).map((output) => ({
          nsExtendToken: output.nsExtendToken,
          nsExtendOutput1Line: raw(output.lines[0]!),
          nsExtendOutputFull: raw(output.text),
          nsExtendOutNumLines: output.lines.length,
          nsExtendResult: output.status,
        })),
    },
    nsExtendOutput2Table: {
      cursor: async (from, limit) =>
        (await outputsFrom(from.nsExtendToken, limit)).flatMap(({ nsExtendToken, lines }) => {
          const first = nsExtendToken === from.nsExtendToken ? from.nsExtendLineIndex || 1 : 1;
          return lines.slice(first - 1, first - 1 + limit).map((line, at) => ({
            nsExtendToken,
            nsExtendLineIndex: first + at,
            nsExtendOutLine: raw(line),
          }));
        }),
    },
  });
}

/** The order of names in an index: the shorter first. */
function byIndex(a: string, b: string): number {
  return Buffer.byteLength(a) - Buffer.byteLength(b) || Buffer.from(a).compare(Buffer.from(b));
}
