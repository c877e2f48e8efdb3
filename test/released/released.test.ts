// The two promises. Each folder of fixtures is what one release made, and is never made again.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { afterTest } from "../support/agents.js";
import { needs, root } from "../support/environment.js";
import { newProject, typeCheck } from "../support/pages.js";
import { cli, launch, tool } from "../support/processes.js";
import { narrowingsOf, sectionsOf } from "./narrowings.js";

const FIXTURES = join(root, "test", "released", "fixtures");
const today = (file) => readFileSync(join(root, file), "utf8");

/** Each export, command, argument, flag and choice of a report. */
function namesIn(report) {
  const sections = sectionsOf(report);
  const commands = sections.pop().body.trim().split("\n\n");
  return [
    ...sections.flatMap(({ name, exports }) => exports.map((each) => `${name} ${each}`)),
    ...commands.flatMap((text) => {
      const [usage, ...flags] = text.split("\n");
      const command = usage.split(" ")[1];
      const words = flags.flatMap((line) => {
        const [, names, argument = "", choices = ""] =
          /(-.*?--[\w-]+|--[\w-]+)( [<[])?(?:\S+ (.*))?/.exec(line);
        return names.split(", ").flatMap((flag) => [
          flag + argument,
          ...choices
            .split("|")
            .filter(Boolean)
            .map((choice) => `${flag}=${choice}`),
        ]);
      });
      return [usage.replace(/\w[\w-]*(?=[.>\]])/g, ""), ...words].map(
        (word) => `${command} ${word}`,
      );
    }),
  ];
}

/** Where a JSON schema refuses something that the old one took. */
function stricter(old, now, path) {
  const forms = (schema) => schema.anyOf?.flatMap(forms) ?? [schema];
  if (old.anyOf || now.anyOf) {
    return forms(old).flatMap(
      (one) =>
        forms(now)
          .map((other) => stricter(one, other, path))
          .sort((a, b) => a.length - b.length)[0],
    );
  }
  const isKept = (key, holds) =>
    now[key] === undefined || (old[key] !== undefined && holds(old[key], now[key]));
  const checks = {
    type: isKept("type", (a, b) => [b].flat().includes(a)),
    enum: isKept("enum", (a, b) => a.every((each) => b.includes(each))),
    pattern: isKept("pattern", (a, b) => a === b),
    required: isKept("required", (a, b) => b.every((each) => a.includes(each))),
    least: ["minimum", "minLength", "minItems"].every((key) => isKept(key, (a, b) => b <= a)),
    most: ["maximum", "maxLength", "maxItems"].every((key) => isKept(key, (a, b) => b >= a)),
  };
  return [
    ...Object.keys(checks).flatMap((key) => (checks[key] ? [] : `${path}: ${key}`)),
    ...["items", "additionalProperties"].flatMap((key) =>
      old[key] ? stricter(old[key], now[key] ?? {}, path) : [],
    ),
    ...Object.entries(old.properties ?? {}).flatMap(([key, schema]) =>
      now.properties?.[key]
        ? stricter(schema, now.properties[key], `${path}.${key}`)
        : `${path}.${key} is gone`,
    ),
  ];
}

/** `actual`, less the keys that `expected` lacks. */
function asFarAs(expected, actual) {
  if (typeof expected !== "object" || typeof actual !== "object" || !expected || !actual)
    return actual;
  if (Array.isArray(actual)) return actual.map((item, at) => asFarAs(expected[at], item));
  return Object.fromEntries(
    Object.keys(expected).map((key) => [key, asFarAs(expected[key], actual[key])]),
  );
}

for (const release of readdirSync(FIXTURES)) {
  describe(`the release ${release}`, () => {
    const folder = join(FIXTURES, release);
    const released = (file) => readFileSync(join(folder, file), "utf8");
    const walk = async (address, oid) =>
      (await tool("snmpwalk", ["-v2c", "-c", "private", "-On", address, oid])).stdout;

    it("has lost no export, command, flag or choice", () => {
      const names = namesIn(released("api-report.txt"));
      expect(names).to.include.members([
        "mibwright createAgent",
        "dump -f=json",
        "serve --state <",
      ]);
      expect(namesIn(today("api-report.txt"))).to.include.members(names);
    });

    it("has no type that lost a member, takes less or promises less", function () {
      this.timeout(120_000);
      const bindings = ["Queue", "Rule"];
      const imports = bindings.map(
        (name) =>
          `import type { Acme${name}MibObjects } from "./fixtures/${release}/acme-${name.toLowerCase()}-mib.js";`,
      );
      // A report leaves out the generated bindings.
      imports.push(
        'import type { JmoMmModGenStatusEntry as Row, JmoModuleType } from "mibwright/mibs";',
      );
      const inputs = bindings.map((name) => `Handlers<Acme${name}MibObjects>`);
      const check = (report) => narrowingsOf(report, inputs, imports.join("\n"));
      expect(check(released("api-report.txt"))).to.deep.equal([]);

      // A release that had promised more would be found broken.
      const bolder = released("api-report.txt")
        .replace("readonly port: number | undefined;", "readonly port: number;")
        .replace("interface JtecOptions {", "interface JtecOptions { colour?: string;")
        .replace("type MibSource = string", "type MibSource = number | string");
      expect(check(bolder).join("\n"))
        .to.match(/createAgent\(\)\.port/)
        .and.match(/colour is gone/)
        .and.match(/loadMibs\(sources\)/);
    });

    it("has no configuration that is refused", () => {
      const [old, now] = [released, today].map((read) => JSON.parse(read("config.schema.json")));
      expect(stricter(old, now, "")).to.deep.equal([]);
      old.properties.maxBulkSize.minimum--;
      old.properties.gone = {};
      expect(stricter(old, now, "")).to.deep.equal([".maxBulkSize: least", ".gone is gone"]);
    });

    it("has a dump that today's holds whole", async () => {
      const { stdout } = await cli(["dump", "-f", "json", "ACME-RULE-MIB.mib"], { cwd: folder });
      const old = JSON.parse(released("dump.json"));
      expect(asFarAs(old, JSON.parse(stdout))).to.deep.equal(old);
    });

    describe("stored files", () => {
      needs("snmpwalk");

      it("are opened by its program, with its bindings, journal and metrics MIB", async function () {
        this.timeout(120_000);
        const cwd = newProject();
        cpSync(folder, cwd, { recursive: true });
        await typeCheck(cwd, ["program.ts"]);
        const program = launch(
          process.execPath,
          [join(cwd, "node_modules/.bin/tsx"), "program.ts"],
          { cwd },
        );
        afterTest(() => program.stop());
        const address = `127.0.0.1:${(await program.printed(/port (\d+)/))[1]}`;
        let walked = "";
        for (const oid of ["1.3.6.1.4.1.32473", "1.3.6.1.2.1.1.6", "1.3.6.1.6.3.10.2.1.1"])
          walked += await walk(address, oid);
        expect(walked).to.equal(released("program.walk"));
        expect(program.stderr).to.equal("");
      });

      it("give the same lab, from a recording and from a module", async () => {
        const lab = await startLab(join(folder, "lab.yaml"), { onWarning: expect.fail });
        afterTest(() => lab.close());
        let walked = "";
        for (const { addresses } of lab.devices) walked += await walk(addresses[0], ".1");
        expect(walked).to.equal(released("lab.walk"));
      });
    });
  });
}
