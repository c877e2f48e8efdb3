// Mocha's root hooks. .mocharc.json loads this file, so they also apply when files run in parallel.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const cleanups = [];

/** Runs when the current test ends. */
export const afterTest = (cleanup) => cleanups.push(cleanup);

export const mochaHooks = {
  async afterEach() {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  },
};

/** Workers are processes of their own, so they note skipped suites in a file. */
export function noteSkipped(suite, missing) {
  appendFileSync(process.env.MIBWRIGHT_SKIPPED, `  Skipped, needs ${missing}: ${suite}\n`);
}

export function mochaGlobalSetup() {
  process.env.MIBWRIGHT_SKIPPED = join(mkdtempSync(join(tmpdir(), "mibwright-")), "skipped");
  writeFileSync(process.env.MIBWRIGHT_SKIPPED, "");
}

/** Lists the skipped suites below mocha's count. */
export function mochaGlobalTeardown() {
  const lines = readFileSync(process.env.MIBWRIGHT_SKIPPED, "utf8").split(/^/m);
  process.stdout.write(lines.sort().join(""));
  rmSync(dirname(process.env.MIBWRIGHT_SKIPPED), { recursive: true });
}
