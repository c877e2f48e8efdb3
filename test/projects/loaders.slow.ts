// The package under each thing that may load it: Node, test runners, bundlers and other runtimes.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { folderWith } from "../codegen/helpers.js";
import { needs, scratchFolder } from "../support/environment.js";
import { mibwright, ownTool, project, scenario, succeed, tarball, WORKED } from "./projects.js";

const node = (folder, ...args) => succeed(folder, process.execPath, ...args);
const PROGRAMS = { "main.mjs": scenario("module"), "main.cjs": scenario("commonjs") };
const WITHOUT_ESM = "--no-experimental-require-module";

describe("the package", () => {
  needs("snmpwalk");
  let folder;

  before(async () => {
    const tools = [
      "webpack@5",
      "webpack-cli",
      "@vercel/ncc",
      "vite@7",
      "vitest@3",
      "@yarnpkg/cli-dist@4",
    ];
    const rollup = ["rollup@4", "@rollup/plugin-node-resolve", "@rollup/plugin-commonjs"];
    folder = folderWith(PROGRAMS, await project({ type: "commonjs" }, [...tools, ...rollup]));
  });

  describe("under Node", () => {
    for (const args of [["main.mjs"], ["main.cjs"], [WITHOUT_ESM, "main.cjs"]]) {
      it(`works with node ${args.join(" ")}, and prints nothing`, async () => {
        expect(await node(folder, ...args)).to.equal(`${WORKED}\n`);
      });
    }

    it("takes an agent, an error and a raw value from its other build", async () => {
      const mixed = scenario("module").replace(
        /^import .* from "mibwright";$/m,
        () => `
          import { createRequire } from "node:module";
          import * as imported from "mibwright";
          const required = createRequire(import.meta.url)("mibwright");
          if (required.SnmpError === imported.SnmpError) throw new Error("there is one build");
          const { createAgent } = required;
          const { serveHost, SnmpError } = imported;`,
      ).concat(`
          const agent = createAgent({ listen: "udp:127.0.0.1:0", communities: [{ name: "public" }] });
          imported.serveInterfaces(agent);
          agent.serve(bridgeMib, { dot1dBaseType: () => imported.raw(99) });
          await agent.start();
          console.log(await ask("snmpget", V2, agent.addresses[0], "1.3.6.1.2.1.2.2.1.1.1", "1.3.6.1.2.1.17.1.3.0"));
          await agent.close();`);
      folderWith({ "mixed.mjs": mixed }, folder);
      const printed = await node(folder, WITHOUT_ESM, "mixed.mjs");
      expect(printed).to.include(WORKED).and.include("1\n99\n");
    });

    it("says what a scaffold in TypeScript needs in a CommonJS project", async () => {
      const printed = await mibwright(folder, "generate", "ACME.mib", "--scaffold", "--out", "ts");
      expect(printed).to.include('give package.json "type": "module"');
    });

    it("generates CommonJS for a project of that type", async () => {
      await mibwright(folder, "generate", "ACME.mib", "--js", "--out", "gen");
      const code =
        'require("mibwright").createAgent().serve(require("./gen/acme-queue-mib.js").acmeQueueMib, {})';
      expect(await node(folder, WITHOUT_ESM, "--eval", code)).to.equal("");
    });
  });

  it("works under Yarn's Plug'n'Play", async () => {
    const yarn = join(folder, "node_modules/@yarnpkg/cli-dist/bin/yarn.js");
    const registry = (await succeed(folder, "npm", "config", "get", "registry")).trim();
    const settings = {
      npmRegistryServer: registry,
      unsafeHttpWhitelist: [new URL(registry).hostname],
      globalFolder: scratchFolder(),
      enableTelemetry: false,
    };
    const files = {
      "package.json": "{}",
      "yarn.lock": "",
      ".yarnrc.yml": JSON.stringify(settings),
    };
    const own = folderWith({ ...PROGRAMS, ...files });
    await node(own, yarn, "add", `mibwright@file:${await tarball()}`);
    for (const main of Object.keys(PROGRAMS))
      expect(await node(own, yarn, "node", main)).to.include(WORKED);
  });

  describe("under a test runner", () => {
    const test = `test("all", async () => expect(await scenario()).toBe("${WORKED}"), 120000);`;

    for (const version of [29, 30]) {
      it(`works in Jest ${version}`, async () => {
        const own = await project({}, [`jest@${version}`]);
        folderWith({ "all.test.js": scenario("commonjs", test) }, own);
        const printed = await node(own, "node_modules/jest/bin/jest.js");
        expect(printed).to.include("1 passed").and.not.include("did not exit");
        const faked = '--fakeTimers={"enableGlobally":true}';
        expect(await node(own, "node_modules/jest/bin/jest.js", faked)).to.include("1 passed");
      });
    }

    it("works in Vitest", async () => {
      const imports = 'import { expect, test } from "vitest";';
      folderWith({ "all.test.mjs": scenario("module", imports + test) }, folder);
      expect(await node(folder, "node_modules/vitest/vitest.mjs", "run")).to.include("1 passed");
    });
  });

  describe("in a bundle, with no node_modules", () => {
    const esbuild =
      (entry, file, ...flags) =>
      (out) => [
        ownTool("esbuild"),
        entry,
        "--bundle",
        "--platform=node",
        `--outfile=${out}/${file}`,
        ...flags,
      ];
    const installed = (name) => join("node_modules", ".bin", name);
    const webpack = (entry) => (out) => [
      installed("webpack"),
      `./${entry}`,
      "--target=node",
      "--mode=production",
      "-o",
      out,
    ];
    const bundlers = {
      "esbuild, as CommonJS": esbuild("main.mjs", "main.js"),
      "esbuild, from require, minified": esbuild("main.cjs", "main.js", "--minify"),
      "esbuild, as a module": esbuild("main.mjs", "main.mjs", "--format=esm"),
      "esbuild, as a module, minified": esbuild("main.mjs", "main.mjs", "--format=esm", "--minify"),
      webpack: webpack("main.mjs"),
      "webpack, from require": webpack("main.cjs"),
      ncc: (out) => [installed("ncc"), "build", "main.cjs", "-o", out],
      Rollup: (out) => [
        installed("rollup"),
        ..."main.mjs -p node-resolve -p commonjs -f cjs --inlineDynamicImports -o".split(" "),
        join(out, "main.js"),
      ],
      Vite: (out) => [installed("vite"), "build", "--ssr", "main.mjs", "--outDir", out],
    };
    before(() =>
      folderWith({ "vite.config.mjs": "export default { ssr: { noExternal: true } };" }, folder),
    );

    for (const [name, command] of Object.entries(bundlers)) {
      it(`works from ${name}`, async () => {
        const out = scratchFolder();
        expect(await succeed(folder, ...command(out))).to.not.match(/\bwarning\b/i);
        const main = readdirSync(out).find((file) => /^(main|index)\.[cm]?js$/.test(file));
        expect(await node(out, main)).to.equal(`${WORKED}\n`);
      });
    }

    it("holds neither the compiler nor the modules that ship if only createAgent is used", async () => {
      folderWith(
        { "small.mjs": 'import { createAgent } from "mibwright"; createAgent();' },
        folder,
      );
      const out = scratchFolder();
      await succeed(folder, ...esbuild("small.mjs", "main.js", "--minify")(out));
      expect(readFileSync(join(out, "main.js"), "utf8")).to.not.match(
        /IF-MIB\.txt|ipSystemStatsTable|DEFINITIONS/,
      );
      expect(statSync(join(out, "main.js")).size).to.be.below(450_000);
    });
  });

  describe("under other runtimes", () => {
    needs("deno", "bun");

    it("works in Deno", async () => {
      expect(await succeed(folder, "deno", "run", "--allow-all", "main.mjs")).to.include(WORKED);
    });

    it("works in Bun", async () => {
      expect(await succeed(folder, "bun", "--no-install", "main.mjs")).to.include(WORKED);
    });

    it("lists a module's OIDs in both, as Node does", async () => {
      const dump = [
        "node_modules/mibwright/dist/cli/main.js",
        "dump",
        "-f",
        "identifiers",
        "IF-MIB",
      ];
      const listed = await node(folder, ...dump);
      expect(listed).to.include("IF-MIB ifDescr column 1.3.6.1.2.1.2.2.1.2\n");
      expect(await succeed(folder, "deno", "run", "--allow-all", ...dump)).to.equal(listed);
      expect(await succeed(folder, "bun", "--no-install", ...dump)).to.equal(listed);
    });
  });
});
