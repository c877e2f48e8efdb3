import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { generateBindings, lintModule, loadMibs } from "mibwright/codegen";
import { simulate } from "mibwright/simulator";
import { ODD, oddFile, oddMib, printed } from "../agent/handlers/net-snmp.js";
import { afterTest, serving } from "../support/agents.js";
import { needs, scratchFolder } from "../support/environment.js";
import { newProject } from "../support/pages.js";
import { cli, launch, run } from "../support/processes.js";
import {
  codesOf,
  edited,
  fixture,
  folderWith,
  object,
  serveEach,
  SHOP,
  table,
  typeErrors,
  wrap,
} from "./helpers.js";

const [module] = loadMibs([oddFile]).requested;

describe("what vendors write", () => {
  it("has a diagnostic for each", () => {
    expect(codesOf(lintModule(module))).to.include.members([
      "index-missing",
      "parent-scalar",
      "type-unknown",
      "range-bounds",
      "notification-object-repeated",
      "identifier-redefined",
      "identifier-inherited",
    ]);
  });

  it("is all in the bindings, and in a scaffold that an agent takes", () => {
    const { omissions, files } = generateBindings(module);
    expect(omissions).to.deep.equal([]);
    expect(oddMib.nodes).to.include({ twin: `${ODD}.21`, twin_2: `${ODD}.20` });
    expect(files[0].text).to.include("Scaled by 100").and.include("oddName_2?: string");
    serveEach([module]);
  });

  describe("as net-snmp sees it", () => {
    needs("snmpwalk", "snmpset");

    it("is served and written", async () => {
      const { agent, served } = await serving(oddMib, {
        oddLong: -(2n ** 40n),
        oddWide: 4294967295,
        oddParent: 1,
        oddChild: 2,
        constructor: 3,
        oddTable: [
          { index: 3, oddName: "c" },
          { index: "1.5", oddName: "a", valueOf: 4 },
        ],
        oddInColumn: 5,
      });
      expect(await printed("snmpwalk", agent, ODD)).to.deep.equal([
        "5.0 = Opaque: Int64: -1099511627776",
        "6.0 = INTEGER: 4294967295",
        "7.0 = INTEGER: 1",
        "7.1.0 = INTEGER: 2",
        "8.0 = INTEGER: 3",
        '10.1.1.1.5 = STRING: "a"',
        "10.1.1.2.0 = INTEGER: 5",
        '10.1.1.3 = STRING: "c"',
        "10.1.2.1.5 = Gauge32: 4",
      ]);
      const writes = "5.0 I -7|6.0 i 4000000000|7.0 i 11|7.1.0 i 12|10.1.1.3 s z|10.1.1.2.0 i 15";
      await printed(
        "snmpset",
        agent,
        ODD,
        writes.split("|").flatMap((each) => `${ODD}.${each}`.split(" ")),
      );
      const scalars = ["oddLong", "oddWide", "oddParent", "oddChild", "oddInColumn"];
      expect(scalars.map((name) => served.get(name))).to.deep.equal([-7n, 4e9, 11, 12, 15]);
      expect(served.get("oddTable", { index: 3 })).to.deep.equal({ index: 3, oddName: "z" });
      served.put("oddLong", 2n ** 40n);
      expect((await printed("snmpwalk", agent, ODD))[0]).to.equal("5.0 = Counter64: 1099511627776");
    });

    it("starts at the DEFVAL of an Integer64, and of a label past 2^31", async () => {
      const setting = (...given) => object(...given).replace("read-only", "read-write");
      const text = wrap(
        [
          setting("a", "INTEGER { ok(1), unknown(4294967295) }", "top 1", "DEFVAL { unknown }"),
          setting("b", "Integer64", "top 2", "DEFVAL { -5 }"),
        ].join("\n"),
      );
      const device = await simulate(join(folderWith({ main: text }), "main"), { onWarning() {} });
      afterTest(() => device.close());
      const top = loadMibs({ path: "main", text }).node("top").oid;
      expect(await printed("snmpwalk", device, top, [top], "public")).to.deep.equal([
        "1.0 = INTEGER: 4294967295",
        "2.0 = Opaque: Int64: -5",
      ]);
      expect([device.get("a.0"), device.get("b.0")]).to.deep.equal(["unknown", -5n]);
      device.set("b.0", 7);
      expect(device.get("b.0")).to.equal(7n);
    });

    it("is simulated, with a warning", async () => {
      const warnings = [];
      const device = await simulate(oddFile, { rows: 2, onWarning: (each) => warnings.push(each) });
      afterTest(() => device.close());
      const lines = await printed("snmpwalk", device, ODD, [ODD], "public");
      expect(lines.map((line) => line.split(" ")[0]).join(" ")).to.equal(
        "1.0 2.0 3.0 4.0 5.0 6.0 7.0 7.1.0 8.0 10.1.1.1 10.1.1.2 10.1.1.2.0 10.1.2.1 10.1.2.2",
      );
      expect(warnings.join()).to.match(/ODD-MIB.txt:\d+:\d+: error identifier-redefined/);
    });
  });
});

describe("generate --strict", () => {
  const library = (body) => wrap(body).replace("T-MIB", "LIB-MIB");
  const LIB = library("Sound ::= INTEGER (1..5)\nMuddled ::= INTEGER (5..1)");
  const importing = (type) => wrap(object("a", type, "top 1"), `${type} FROM LIB-MIB`);

  for (const [what, text, status] of [
    ["a sound module", SHOP, 0],
    ["a guess in a part of an import that is not used", importing("Sound"), 0],
    ["a guess in an imported type", importing("Muddled"), 1],
    ["an object that is left out", wrap(object("a", "INTEGER", "iso 40 1")), 1],
    ["a table with no INDEX", wrap(table("", ["n", "INTEGER"])), 1],
    ["a range past the base type", wrap(object("a", "INTEGER (0..4294967295)", "top 1")), 1],
  ]) {
    it(`exits with ${status} for ${what}`, async () => {
      const cwd = folderWith({ main: text, "LIB-MIB": LIB });
      const result = await cli(["generate", "main", "--out", "gen", "--strict"], { cwd });
      expect([result.status, result.stderr.includes("fails --strict")]).to.deep.equal([
        status,
        status === 1,
      ]);
    });
  }
});

describe("generate, in a user's project", () => {
  const generate = (cwd, ...more) =>
    cli(["generate", fixture("SHOP-MIB"), "--out", "src/gen", ...more], { cwd });

  async function starts(folder, file, flags = []) {
    const path = join(folder, file);
    folderWith({ [file]: edited(readFileSync(path, "utf8"), ':1161"', ':0"') }, folder);
    const program = launch(process.execPath, [...flags, path], { cwd: folder });
    afterTest(() => program.stop());
    await program.printed(/Try: snmpwalk/);
  }

  it('writes CommonJS under "type": "commonjs", with declarations that fit', async () => {
    const folder = folderWith({ "package.json": '\ufeff{ "type": "commonjs" }\r\n' }, newProject());
    await generate(folder, "--js", "--scaffold");
    await starts(folder, "src/gen/shop-mib.handlers.js");
    expect(typeErrors(folder, ["src/gen/shop-mib.handlers.js"])).to.deep.equal([]);
    expect((await generate(folder, "--js", "--check")).status).to.equal(0);
    const script = 'import { shopMib } from "./src/gen/shop-mib.js"; console.log(shopMib.name)';
    const imported = await run(process.execPath, ["--input-type=module", "-e", script], {
      cwd: folder,
    });
    expect(imported.stdout).to.equal("SHOP-MIB\n");
  });

  it("names a package.json that cannot be read", async () => {
    const { status, stderr } = await generate(
      folderWith({ "package.json": "{" }, scratchFolder()),
      "--js",
    );
    expect([status, /package\.json is not JSON/.test(stderr)]).to.deep.equal([1, true]);
  });

  it("writes a scaffold that Node runs by its own type stripping, or else tsx", async () => {
    const folder = newProject();
    await generate(folder, "--scaffold");
    const loader = process.features.typescript ? [] : ["--import", import.meta.resolve("tsx")];
    await starts(folder, "src/gen/shop-mib.handlers.ts", loader);
  });
});
