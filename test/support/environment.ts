// What a test may need beyond Node, and how it skips without it.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { noteSkipped } from "./hooks.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** A path in the folder of RFCs, MIBs and recordings that lies beside the checkout. */
export const shared = (...parts) => join(root, "..", "shared", ...parts);

export function findTool(name) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/sbin"];
  return folders.map((folder) => resolve(folder, name)).find((path) => existsSync(path));
}

/**
 * Call inside `describe`. Skips the suite unless each need is met: a program's name, or "shared".
 * The project's CI installs them all and sets MIBWRIGHT_NO_SKIP, so there a skip is a failure.
 */
export function needs(...wanted) {
  before(function () {
    const missing = wanted.filter((need) =>
      need === "shared" ? !existsSync(shared("mibs")) : !findTool(need),
    );
    if (missing.length === 0) return;
    if (process.env.MIBWRIGHT_NO_SKIP) throw new Error(`missing: ${missing.join(", ")}`);
    const names = missing.map((need) => (need === "shared" ? "../shared" : need));
    noteSkipped(this.test.parent.fullTitle(), names.join(", "));
    this.skip();
  });
}

let scratchRoot;

/** A new empty folder, removed when the run ends. */
export function scratchFolder() {
  if (!scratchRoot) {
    scratchRoot = mkdtempSync(join(tmpdir(), "mibwright-"));
    process.on("exit", () => rmSync(scratchRoot, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratchRoot, "t"));
}
