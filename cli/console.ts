// Opens the console for a command that was given --ui.
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Agent } from "../agent/agent.js";
import { hostAndPort, isLoopback, reachableAt } from "../agent/base/address.js";
import { Chassis, type ChassisManager } from "../console/lab/chassis.js";
import { localClient } from "../console/probe/client.js";
import { Probe } from "../console/probe/probe.js";
import { observeAgent } from "../console/probe/served.js";
import { type ConsoleOptions, startConsole } from "../console/server.js";
import { InputError } from "../support/errors.js";
import type { UiOptions } from "./console-options.js";
import type { Log, LogFormat } from "./log.js";
import { print } from "./output.js";
import { ADVICE } from "./refusals.js";

export interface OpenConsole {
  /** Contains the token only if it was generated. */
  readonly link: string;
  close(): void;
}

type ConsoleParts = Pick<
  ConsoleOptions,
  "probes" | "isEditable" | "chassis" | "additions" | "warn"
>;

export async function openConsole(
  { ui, uiHost = [] }: UiOptions,
  parts: ConsoleParts,
): Promise<OpenConsole> {
  const given = givenToken();
  const token = given ?? randomBytes(24).toString("hex");
  const manifest = createRequire(import.meta.url).resolve("mibwright/package.json");
  const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };
  const folder = join(dirname(manifest), "dist", "console");
  const page = new Map(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );

  const options = { address: ui!, hosts: uiHost, token, page, version, advice: ADVICE };
  const server = await startConsole({ ...parts, ...options });
  const { host, port } = server.address;
  if (!isLoopback(host)) {
    parts.warn(
      `warning: the console on ${hostAndPort(host, port)} is not on loopback: it is plain HTTP, so ` +
        "whoever can watch the network can read its token, and use it",
    );
  }
  const fragment = given === undefined ? `#token=${token}` : "";
  const link = `http://${hostAndPort(reachableAt(host), port)}/${fragment}`;
  return { link, close: () => server.close() };
}

/** Starts the agent with the console on it. If it rejects, nothing is left open. */
export async function startWithConsole(
  agent: Agent,
  jtecManager: ChassisManager | undefined,
  options: UiOptions,
  log: Log,
  format: LogFormat,
): Promise<void> {
  const warn = (message: string): void => log("warn", message);
  const probes = [localClient(new Probe([observeAgent(agent)]))];
  const chassis = jtecManager && new Chassis(jtecManager);
  await agent.start();
  try {
    const opened = await openConsole(options, { probes, isEditable: false, chassis, warn });
    if (agent.running) agent.on("closed", () => opened.close());
    else opened.close();
    if (format === "json") log("info", `console: ${opened.link}`, { link: opened.link });
    else print(`console: ${opened.link}`);
  } catch (error) {
    await agent.close();
    throw error;
  }
}

/** A secret that comes from a file often ends in a line break. */
function givenToken(): string | undefined {
  const token = process.env.MIBWRIGHT_TOKEN?.trim();
  if (!token) return undefined;
  if (/^[ -~]{1,1000}$/.test(token)) return token;
  throw new InputError(
    "MIBWRIGHT_TOKEN must be at most 1,000 characters of ASCII, as it is sent in a header",
  );
}
