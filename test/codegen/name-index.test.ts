import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { join } from "node:path";
import { expect } from "chai";
import { parseArcs } from "../../agent/ber/oid.js";
import { loadMibs } from "../../codegen/load/load.js";
import { namingModules } from "../../codegen/load/naming-modules.js";
import { NameIndex, packNames } from "../../codegen/render/name-index.js";
import { Translator } from "../../codegen/render/translator.js";
import { newAgent } from "../support/agents.js";
import { root, scratchFolder } from "../support/environment.js";
import { cli } from "../support/processes.js";

const VALUES = [
  { tag: 0x02, data: 2 },
  { tag: 0x42, data: 215 },
  { tag: 0x46, data: 5n },
  { tag: 0x04, data: Buffer.from("abcdefgh") },
];

describe("the packed names of the modules that ship", () => {
  it("translate every node as the compiled modules do", () => {
    const library = loadMibs(namingModules(), { descriptions: false, mibdirs: "" });
    const [compiled, packed] = [library, new NameIndex(packNames(library))].map(
      (each) => new Translator(each),
    );
    const translations = (translator, { name, module, oid }) => {
      const instance = [...parseArcs(oid), 1, 4, 97, 98, 99, 100, 1];
      const parsed = [name, `${module}::${name}`].map((text) => {
        try {
          return translator.parseSubtree(text);
        } catch (error) {
          return error.message;
        }
      });
      const shown = VALUES.map((value) => translator.showValue(instance, value));
      return JSON.stringify([translator.formatOid(instance), parsed, shown]);
    };
    for (const node of library.nodes())
      expect(translations(packed, node)).to.equal(translations(compiled, node));
    expect(() => packed.parseOid("sysNam")).to.throw("sysName");
  });

  it("let get and the typed client run without the compiler", async () => {
    const { agent } = newAgent({ system: { name: "core" } });
    await agent.start();
    const loadsCompiler = async (...flags) => {
      const folder = scratchFolder();
      const args = ["get", `127.0.0.1:${agent.port}`, "-cpublic", "sysName", ...flags];
      const client = pathToFileURL(join(root, "dist", "manager", "index.js"));
      const env = { NODE_V8_COVERAGE: folder, NODE_OPTIONS: `--import=${client}`, MIBDIRS: "" };
      expect((await cli(args, { env })).stdout).to.equal("SNMPv2-MIB::sysName.0 = core\n");
      const loaded = readFileSync(join(folder, readdirSync(folder)[0]), "utf8");
      return loaded.includes('"functionName":"loadMibs"');
    };
    expect(await Promise.all([loadsCompiler(), loadsCompiler("-mIF-MIB")])).to.eql([false, true]);
  });
});
