// Users' projects: a folder with the packed package and the real tools installed.
import { copyFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { folderWith } from "../codegen/helpers.js";
import { root, scratchFolder } from "../support/environment.js";
import { netSnmpEnvironment, run } from "../support/processes.js";

export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

export const ENTRY_POINTS = Object.entries(manifest.exports).flatMap(([path, target]) =>
  target.import ? `mibwright${path.slice(1)}` : [],
);

/** A tool of the checkout's own. */
export const ownTool = (name) => join(root, "node_modules", ".bin", name);

/** Runs a program that must succeed, and gives all that it printed. */
export async function succeed(cwd, program, ...args) {
  const env = { ...netSnmpEnvironment(), NODE_OPTIONS: "", NO_COLOR: "1" };
  env.npm_config_ignore_scripts = "false"; // CI's flag for this suite is not a user's.
  const { status, stdout, stderr } = await run(program, args, { cwd, env });
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).to.equal(0);
  return stdout + stderr;
}

let packed;

/** What `npm pack` makes of the last build. */
export function tarball() {
  return (packed ??= (async () => {
    const folder = scratchFolder();
    // From a copy with no scripts: npm 10 would build again, while other suites use dist/.
    for (const path of [...manifest.files, "README.md", "LICENSE"])
      cpSync(join(root, path), join(folder, path), { recursive: true });
    writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
    await succeed(folder, "npm", "pack");
    return join(folder, `mibwright-${manifest.version}.tgz`);
  })());
}

export async function project(packageJson, packages = [], source = undefined) {
  const folder = folderWith({ "package.json": JSON.stringify(packageJson) });
  const quiet = ["--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"];
  await succeed(folder, "npm", "install", ...quiet, source ?? (await tarball()), ...packages);
  copyFileSync(join(root, "examples/queue-service/ACME-QUEUE-MIB.mib"), join(folder, "ACME.mib"));
  return folder;
}

export const mibwright = (folder, ...args) =>
  succeed(folder, join(folder, "node_modules/.bin/mibwright"), ...args);

const SCENARIO = readFileSync(
  join(dirname(new URL(import.meta.url).pathname), "fixtures/scenario.js"),
  "utf8",
);

/** The text of a program that uses every entry point, with `ending` to call its `scenario()`. */
export function scenario(kind, ending = "scenario().then(console.log);") {
  const body = SCENARIO.replace(/^export /m, "");
  const required = body.replace(/^import (.*) from (".*");$/gm, "const $1 = require($2);");
  return `${kind === "commonjs" ? required : body}\n${ending}\n`;
}

/** What the scenario resolves to if all of it worked. */
export const WORKED = "every entry point works";
