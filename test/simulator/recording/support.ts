// Sources as files, as devices, and as Debian's tools see them.
import { execFile } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { simulate } from "mibwright/simulator";
import { afterTest } from "../../support/agents.js";
import { findTool, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment } from "../../support/processes.js";

export const ACME = "1.3.6.1.4.1.32473";

/** Text is saved an octet for each character. */
export function saved(content, name = "device.snmprec", folder = scratchFolder()) {
  const file = join(folder, name);
  writeFileSync(file, Array.isArray(content) ? `${content.join("\n")}\n` : content, "latin1");
  return file;
}

/** A device that `public` reads and `private` writes. It is closed when the test ends. */
export async function started(source, options = {}) {
  const warnings = [];
  const communities = [{ name: "public" }, { name: "private", write: "all" }];
  const onWarning = (message) => warnings.push(message);
  const device = await simulate(source, { communities, onWarning, ...options });
  afterTest(() => device.close());
  return { device, port: device.port, warnings };
}

/** What a source is refused with. */
export async function refusalOf(source, options) {
  const outcome = await started(source, options).catch((error) => error);
  if (outcome instanceof Error) return outcome.message;
  throw new Error(`${source} was served`);
}

/** What one of net-snmp's programs prints, a character for each octet. */
export async function printedBy(program, args) {
  const env = { ...process.env, ...netSnmpEnvironment() };
  const options = { env, encoding: "latin1", maxBuffer: 2 ** 28 };
  return (await promisify(execFile)(findTool(program), args, options)).stdout;
}

export function snmpwalk(port, flags = [], { community = "public", root = ".1" } = {}) {
  const common = ["-v2c", "-c", community, "-Cr200", "-t10"];
  return printedBy("snmpbulkwalk", [...common, ...flags, `127.0.0.1:${port}`, root]);
}

/** A device's variables as lines of `OID = TYPE: VALUE`, with nothing lost and no MIB involved. */
export async function contentOf(port, options) {
  const text = await snmpwalk(port, ["-Onxt", "--hexOutputLength=0"], options);
  return text
    .split("\n")
    .filter((line) => line !== "" && !line.includes("No more variables"))
    .map((line) => line.slice(1).trimEnd());
}

/** Debian's snmpsim, which serves each file to the community of its name. */
export async function startSnmpsim(files) {
  // As root it becomes another user, who must reach its files and write its indexes.
  const folder = mkdtempSync(join(tmpdir(), "mibwright-snmpsim-"));
  chmodSync(folder, 0o777);
  for (const file of files) copyFileSync(file, join(folder, basename(file)));
  const port = await freePort();
  const snmpsim = launch("snmpsimd", [
    `--data-dir=${folder}`,
    `--cache-dir=${folder}`,
    `--agent-udpv4-endpoint=127.0.0.1:${port}`,
    ...(process.getuid() === 0 ? ["--process-user=nobody", "--process-group=nogroup"] : []),
  ]);
  await snmpsim.printed(/Listening at/);
  const stop = async () => {
    await snmpsim.stop("SIGKILL");
    rmSync(folder, { recursive: true });
  };
  return { port, stop };
}
