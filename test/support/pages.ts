// Runs a page of the manual as a reader would, block by block, in an empty project.
//
// - A block whose first line is a comment with a file's name (`// agent.ts`, `# agent.yaml`,
//   `-- ACME.mib`) is saved as that file. TypeScript files must also pass strict `tsc`.
// - In a `console` block, each `$ ` line is run, and must print the lines below it, in order.
//   `…` stands for anything. A command that ends in `&` runs on until the page ends, or until
//   `kill %1` (or `kill -9`, `kill -HUP`). A command may fail only if output is shown for it.
// - `export NAME=value` holds for the rest of the page.
// - The ports 1161 to 1169 become free ones. The checkout's examples/ and mib-bindings/ are at hand.
// - Other blocks are not run, and code blocks without a file's name are refused.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect } from "chai";
import { afterTest } from "./agents.js";
import { root, scratchFolder } from "./environment.js";
import { freePort } from "./ports.js";
import { cliPath, launch, netSnmpEnvironment, run, until } from "./processes.js";

function blocksOf(text) {
  return [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, code]) => ({
    language,
    code,
  }));
}

/** A folder in which `mibwright` is installed as the built package. A guide starts from this. */
export function emptyProject() {
  const folder = scratchFolder();
  const modules = join(folder, "node_modules");
  mkdirSync(join(modules, ".bin"), { recursive: true });
  symlinkSync(root, join(modules, "mibwright"));
  for (const name of ["@types", "@opentelemetry", "prom-client", "mocha", "chai", "net-snmp"]) {
    symlinkSync(join(root, "node_modules", name), join(modules, name));
  }
  symlinkSync(cliPath, join(modules, ".bin", "mibwright"));
  for (const name of ["tsx", "mocha"])
    symlinkSync(join(root, "node_modules", ".bin", name), join(modules, ".bin", name));
  // Quicker than the real one, and never reaches for a registry.
  writeFileSync(join(modules, ".bin", "npx"), '#!/bin/sh\nexec "$@"\n', { mode: 0o755 });
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

/** A project that has the checkout's examples/ and mib-bindings/ too. */
export function newProject(examples = join(root, "examples")) {
  const folder = emptyProject();
  cpSync(examples, join(folder, "examples"), { recursive: true });
  symlinkSync(join(root, "mib-bindings"), join(folder, "mib-bindings"));
  return folder;
}

function shows(output, expectedLines) {
  const escape = (part) => part.replace(/[.*+?^${}()|[\]\\]/g, "\\$&").replace(/ +/g, " +");
  const lines = output.split("\n").map((line) => line.trim());
  let at = 0;
  return expectedLines.every((expected) => {
    const pattern = new RegExp(`^${expected.split("…").map(escape).join(".*")}$`);
    while (at < lines.length && !pattern.test(lines[at])) at++;
    return at++ < lines.length;
  });
}

class Shell {
  #jobs = [];
  /** By number. As in bash, a new job takes the one after the highest that is in use. */
  #running = new Map();

  constructor(folder) {
    const PATH = [
      join(folder, "node_modules", ".bin"),
      dirname(process.execPath),
      process.env.PATH,
      "/usr/sbin",
    ].join(delimiter);
    this.options = { cwd: folder, env: { ...netSnmpEnvironment(), PATH } };
    afterTest(() => Promise.all(this.#jobs.map((job) => this.#signal(job, "SIGKILL"))));
  }

  async enter(command, expected) {
    const [, signal = "TERM", number] = /^kill (?:-(\w+) )?%(\d)$/.exec(command) ?? [];
    if (number) {
      const job = this.#running.get(Number(number));
      expect(job, `the job of ${command}`).to.not.equal(undefined);
      if (signal !== "HUP") this.#running.delete(Number(number));
      await this.#signal(job, { 9: "SIGKILL" }[signal] ?? `SIG${signal}`);
      return this.#expect(job, command, expected);
    }
    if (command.startsWith("export ")) {
      for (const [, name, value] of command.matchAll(/(\w+)=(\S*)/g))
        this.options.env[name] = value;
      return;
    }
    if (command.endsWith("&")) {
      const job = launch("bash", ["-c", command.slice(0, -1)], { ...this.options, detached: true });
      this.#jobs.push(job);
      this.#running.set(Math.max(0, ...this.#running.keys()) + 1, job);
      return this.#expect(job, command, expected);
    }
    const { status, stdout, stderr } = await run(
      "bash",
      ["-c", `exec 2>&1; ${command}`],
      this.options,
    );
    if (expected.length === 0) expect(status, `${command}\n${stdout}${stderr}`).to.equal(0);
    // What a job prints in answer to a command appears on the same terminal.
    const everything = () =>
      [stdout, ...this.#jobs.flatMap((job) => [job.stdout, job.stderr])].join("\n");
    await until(
      () => shows(everything(), expected),
      () => `${command} to print\n${expected.join("\n")}\nin\n${everything()}`,
      10_000,
    );
  }

  #expect(job, command, expected) {
    const printed = () => `${job.stdout}\n${job.stderr}`;
    const isShown = () =>
      shows(printed(), expected) || shows(`${job.stderr}\n${job.stdout}`, expected);
    return until(isShown, () => `${command} to print\n${expected.join("\n")}\nin\n${printed()}`);
  }

  async #signal(job, signal) {
    if (job.child.exitCode !== null || job.child.signalCode !== null) return;
    process.kill(-job.child.pid, signal);
    if (signal !== "SIGHUP") await job.ended;
  }
}

export async function typeCheck(folder, files) {
  const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
  const flags = [
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "--types",
    "node",
    "--skipLibCheck",
  ];
  const { status, stdout } = await run(process.execPath, [tsc, ...flags, ...files], {
    cwd: folder,
  });
  expect(status, stdout).to.equal(0);
}

/** `page` names `text` in messages. */
export async function runPage(page, text, makeProject) {
  for (const port of new Set(text.match(/(?<![.\d])116[1-9]\b/g))) {
    text = text.replace(new RegExp(`(?<![.\\d])${port}\\b`, "g"), await freePort());
  }
  const folder = await makeProject();
  const shell = new Shell(folder);
  const saved = [];
  let commands = 0;
  for (const { language, code } of blocksOf(text)) {
    const [, file] = /^(?:\/\/|#|--) (\S+\.\w+)\n/.exec(code) ?? [];
    if (file) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), code);
      saved.push(file);
    } else if (language === "console") {
      for (const step of code.split(/^\$ /m).slice(1)) {
        const [command, ...lines] = step.replace(/\\\n\s*/g, "").split("\n");
        await shell.enter(command, lines.map((line) => line.trim()).filter(Boolean));
        commands++;
      }
    } else {
      expect(
        ["ts", "js", "yaml"],
        `a block of ${page} has no file's name:\n${code}`,
      ).to.not.include(language);
    }
  }
  expect(commands, `the commands in ${page}`).to.be.above(0);
  const typed = saved.filter((file) => file.endsWith(".ts"));
  if (typed.length > 0) await typeCheck(folder, typed);
}

export function itRuns(page, makeProject = newProject) {
  it(`${page} works as written`, function () {
    this.timeout(120_000);
    return runPage(page, readFileSync(join(root, page), "utf8"), makeProject);
  });
}
