import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { describeModule, generateBindings, loadMibs } from "mibwright/codegen";
import * as shipped from "mibwright/mibs";
import { needs, root, scratchFolder } from "../support/environment.js";
import { newProject } from "../support/pages.js";
import { cli, launch, tool } from "../support/processes.js";
import {
  edited,
  fixture,
  folderWith,
  moduleOf,
  object,
  serveEach,
  SHOP,
  SHOP_OID,
  table,
  typeErrors,
  wrap,
} from "./helpers.js";

const HOSTILE_TEXT =
  "Ends */ throw 1; /* with `ticks`, ${braces}, @ts-ignore, \u2028 and \x1b[31m *";

const HOSTILE = wrap(
  object(
    "__proto__",
    "INTEGER { __proto__(1), constructor(2), a-b(3) }",
    "top 2",
    `UNITS "*/ x" DESCRIPTION "${HOSTILE_TEXT}"`,
  ) +
    object("constructor", "OCTET STRING", "top 3", 'DEFVAL { "a\\b${c}`" }') +
    object("with-dash", "INTEGER", "top 4") +
    table("INDEX { toString }", ["toString", "INTEGER"]).replaceAll("entry", "date"),
).replace("T-MIB", "3COM_X.y-MIB");

const filesOf = (text, options) => {
  const { files, scaffold } = generateBindings(moduleOf(text), { scaffold: true, ...options });
  return Object.fromEntries([...files, scaffold].map(({ name, text }) => [name, text]));
};

const serving = (handlers, more = "") => `import { createAgent } from "mibwright";
import { ifMib } from "mibwright/mibs";
import { shopMib } from "./shop-mib.js";
export const agent = createAgent(), shop = agent.serve(shopMib, ${handlers}), other = ifMib; ${more}`;

/** Each mistake, and what the compiler's message must name. */
const MISTAKES = {
  "a misspelt name": [serving("{ shopNme: 'x' }"), "shopNme"],
  "a wrong type": [serving("{ shopOpen: 1 }"), "boolean"],
  "a function of a wrong type": [serving("{ shopOpen: () => 'yes' }"), "string"],
  "an unknown label": [
    serving("{ shopTillTable: [{ shopTillName: 'a', shopTillStatus: 'actve' }] }"),
    "actve",
  ],
  "an unknown label of a long enumeration": [
    serving("{}", "agent.serve(ifMib, { ifTable: [{ ifIndex: 1, ifType: 'ether' }] })"),
    "IANAifType",
  ],
  "a row without its index": [serving("{ shopLinkTable: [{ shopLinkCost: 1 }] }"), "ifIndex"],
  "a misspelt column in kept rows that map() makes": [
    serving("{ shopLinkTable: [1].map((ifIndex) => ({ ifIndex, shopLinkCots: 1 })) }"),
    "did you mean shopLinkCost",
  ],
  "a misspelt column in listed rows that map() makes": [
    serving("{ shopLinkTable: async () => [1].map((ifIndex) => ({ ifIndex, shoplinkcst: 1 })) }"),
    "did you mean shopLinkCost",
  ],
  "a misspelt column in a cursor's rows": [
    serving(
      "{ shopLinkTable: { cursor: () => [1].map((ifIndex) => ({ ifIndex, shopLinkCosts: 1 })) } }",
    ),
    "did you mean shopLinkCost",
  ],
  "a misspelt option": [serving("{ shopLinkTable: { rows: () => [], maxAg: 5 } }"), "maxAg"],
  "null as an index": [serving("{ shopLinkTable: [{ ifIndex: null }] }"), "null"],
  "set on a read-only object": [
    serving("{ shopSales: { get: () => 1, set: () => {} } }"),
    "() => void",
  ],
  "a handler for an object that only notifications carry": [
    serving("{ shopReason: 'jam' }"),
    "shopReason",
  ],
  "a notification without its row's index": [
    serving("{}", "void shop.notify('shopTillStopped', { shopUseCount: 1, shopReason: 'jam' })"),
    "shopTillName",
  ],
};

describe("generated types", () => {
  const mistakes = Object.entries(MISTAKES).map(([kind, [code, named]], at) => ({
    kind,
    code,
    named,
    file: `mistake${at}.ts`,
  }));
  let errors;

  before(function () {
    this.timeout(120_000);
    const inJs = Object.entries(filesOf(SHOP, { js: true })).map(([name, text]) => [
      `js/${name}`,
      text,
    ]);
    const files = {
      ...filesOf(SHOP),
      ...filesOf(HOSTILE),
      ...Object.fromEntries([...inJs, ...mistakes.map(({ file, code }) => [file, code])]),
      "real-data.ts": readFileSync(join(root, "test/codegen/fixtures/real-data.ts.txt"), "utf8"),
      "inherited.ts": `import { createAgent } from "mibwright";
        import { mib3comXYMib } from "./3com-x-y-mib.js";
        createAgent().serve(mib3comXYMib, { "with-dash": 1 });`,
      "right.ts": serving(
        "{ shopSales: async () => 1n, shopOpen: true, shopLinkTable: [{ ifIndex: 1 }] }",
      ),
    };
    errors = typeErrors(
      folderWith(files, newProject()),
      Object.keys(files).filter((name) => name !== "js/shop-mib.js"),
    );
  });

  it("pass strict tsc, as do the scaffolds and right handlers", () => {
    expect(errors.filter(({ file }) => !file.startsWith("mistake"))).to.deep.equal([]);
  });

  for (const { kind, file, named } of mistakes) {
    it(`refuse ${kind}, in a message that can be read`, () => {
      const messages = errors.filter((error) => error.file === file).map(({ message }) => message);
      expect(messages).to.have.length(1);
      expect(messages[0]).to.include(named).and.have.length.below(600);
    });
  }
});

describe("generated code", () => {
  it("keeps hostile names and text as data and comments", async () => {
    const folder = folderWith(filesOf(HOSTILE, { js: true }), newProject());
    const { mib3comXYMib: mib } = await import(pathToFileURL(join(folder, "3com-x-y-mib.js")).href);
    expect(JSON.stringify(mib)).to.equal(JSON.stringify(describeModule(moduleOf(HOSTILE)).mib));
    expect(Object.keys(mib.scalars)).to.deep.equal(["__proto__", "constructor", "with-dash"]);
    expect(filesOf(HOSTILE)["3com-x-y-mib.ts"])
      .to.include("Ends *\\/ throw 1; /* with `ticks`, ${braces}")
      .and.not.include("\x1b");
  });

  it("has the descriptions as doc comments, and imports only types", () => {
    const text = filesOf(SHOP)["shop-mib.ts"];
    expect(text).to.include(
      "   * The name over the door.\n   *\n   * It may change:\n   *   - by day\n",
    );
    expect(text.match(/^import .*/gm)).to.deep.equal([
      'import type { Handlers, Mib, ReadOnly, ReadWrite, Table } from "mibwright";',
    ]);
  });
});

describe("the bindings that ship", () => {
  it("have scaffolds that leave out what every agent serves itself", () => {
    const modules = loadMibs(
      Object.values(shipped).map(({ name }) => name),
      { mibdirs: "" },
    ).requested;
    expect(modules).to.have.length.above(40);
    serveEach(modules);
  });

  it("are named after their modules", () => {
    expect([
      shipped.snmpv2Mib.name,
      shipped.etherlikeMib.name,
      shipped.rfc1213Mib.name,
    ]).to.deep.equal(["SNMPv2-MIB", "EtherLike-MIB", "RFC1213-MIB"]);
    expect(shipped.hostResourcesTypes.nodes.hrStorageRam).to.equal("1.3.6.1.2.1.25.2.1.2");
  });
});

describe("mibwright generate", () => {
  const generate = (out, ...more) => cli(["generate", fixture("SHOP-MIB"), "--out", out, ...more]);

  it("writes the bindings, and --check reports when they are missing or stale", async () => {
    const out = join(scratchFolder(), "deep", "gen");
    const file = join(out, "shop-mib.ts");
    expect((await generate(out, "--check")).stderr).to.include("shop-mib.ts is missing");
    expect(await generate(out)).to.deep.equal({ status: 0, stdout: `${file}\n`, stderr: "" });
    const text = readFileSync(file, "utf8");
    expect(text).to.equal(filesOf(SHOP)["shop-mib.ts"]);
    writeFileSync(file, text.replaceAll("\n", "\r\n"));
    expect((await generate(out, "--check")).status).to.equal(0);
    writeFileSync(file, `${text}// edited`);
    const stale = await generate(out, "--check");
    expect([stale.status, stale.stderr]).to.deep.equal([
      1,
      `${file} is stale; run generate without --check\n`,
    ]);
  });

  it("never overwrites a scaffold, or a file that it did not write", async () => {
    const out = folderWith({ "shop-mib.handlers.ts": "mine", "shop-mib.js": "mine" });
    expect((await generate(out, "--scaffold")).stderr).to.include("is kept as it is");
    expect((await generate(out, "--js")).stderr).to.include("was not generated by mibwright");
    expect(
      ["shop-mib.handlers.ts", "shop-mib.js"].map((name) => readFileSync(join(out, name), "utf8")),
    ).to.deep.equal(["mine", "mine"]);
  });

  it("says what it repaired and left out", async () => {
    const folder = folderWith({
      shop: edited(SHOP, "SYNTAX      Counter64", "SYNTAX Unheard").replace("jam(1),", "jam(1)"),
    });
    const { status, stderr } = await cli(["generate", "shop", "--out", "gen"], { cwd: folder });
    expect(status).to.equal(0);
    expect(stderr)
      .to.include("error comma: a comma is missing")
      .and.include("SHOP-MIB: left out shopSales: its type Unheard is unknown");
  });

  it("fails for a missing import, and still writes the other modules", async () => {
    const folder = folderWith({
      SHOP,
      lacking: wrap(object("a", "INTEGER", "gone 1"), "gone FROM GONE-MIB"),
    });
    const { status, stderr } = await cli(["generate", ".", "--out", "gen"], { cwd: folder });
    expect(status).to.equal(1);
    expect(stderr).to.include("left out a: gone comes from GONE-MIB, which was not found");
    expect(readdirSync(join(folder, "gen"))).to.include("shop-mib.ts");
  });

  describe("--scaffold", () => {
    needs("snmpwalk");

    it("writes a program that snmpwalk reads without a warning", async () => {
      const folder = newProject();
      await generate(folder, "--js", "--scaffold");
      const path = join(folder, "shop-mib.handlers.js");
      // Only the port is changed, to a free one.
      writeFileSync(
        path,
        edited(readFileSync(path, "utf8"), ':1161"', ':0"').replace(
          'console.log("',
          'console.log(agent.port, "',
        ),
      );
      const program = launch(process.execPath, [path], {
        env: { NO_COLOR: "1", FORCE_COLOR: "0" },
      });
      try {
        const [, port] = await program.printed(/(\d+) Try: snmpwalk/);
        const mibs = ["-M", join(root, "mib-bindings", "mibs"), "-m", fixture("SHOP-MIB")];
        const { stdout } = await tool("snmpwalk", [
          "-v2c",
          "-c",
          "public",
          ...mibs,
          `127.0.0.1:${port}`,
          SHOP_OID,
        ]);
        expect(stdout)
          .to.include("SHOP-MIB::shopTillStatus.'example' = INTEGER: active(1)")
          .and.not.include("Wrong Type");
        expect(stdout.match(/^SHOP-MIB::\S+ = (?!No more)/gm)).to.have.length(15);
      } finally {
        await program.stop();
      }
    });
  });
});
