import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Finder } from "../../codegen/load/finder.js";
import { root } from "../support/environment.js";
import { cli, run } from "../support/processes.js";
import { project } from "./helpers.js";

const pageOf = (name) => readFileSync(join(root, "docs", name), "utf8");
const blocksOf = (page, language) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(([, code]) => code);

for (const name of ["mibs.md", "lint.md", "codegen-api.md"]) {
  describe(`docs/${name}`, () => {
    const page = pageOf(name);
    const cwd = project(
      Object.fromEntries(
        blocksOf(page, "mib").map((text) => [`${text.split(" ", 1)[0]}.mib`, text]),
      ),
    );

    for (const example of blocksOf(page, "console").flatMap((block) =>
      block.split(/^\$ mibwright /m).slice(1),
    )) {
      const [, command, shown] = /^(.*)\n([^]*)$/.exec(example);
      it(`shows what ${command.slice(0, 70)} prints`, async () => {
        const args = command.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, ""));
        const { stdout, stderr } = await cli(args, { cwd, env: { FORCE_COLOR: "0" } });
        const expected = shown.replace(/\.\.\.\n$/, "");
        expect(
          (stdout + stderr).slice(0, expected === shown ? undefined : expected.length),
        ).to.equal(expected);
      });
    }

    for (const [number, code] of blocksOf(page, "js").entries()) {
      it(`gives the results of example ${number + 1}`, async () => {
        const checked = code.replace(/^(.*);\s+\/\/ => (.*)$/gm, "assert.deepStrictEqual($1, $2);");
        expect(checked).not.to.include("// =>");
        const program = `import assert from "node:assert";\n${checked}`;
        expect(
          await run(process.execPath, ["--input-type=module", "--eval", program], { cwd }),
        ).to.include({ status: 0, stderr: "" });
      });
    }
  });
}

describe("the manual's list of the modules that ship", () => {
  it("has every standard one", () => {
    const listed = new Set(pageOf("mibs.md").match(/[\w-]+/g));
    expect(
      new Finder([], "outline")
        .shippedNames()
        .filter((name) => !listed.has(name) && !name.startsWith("JTEC")),
    ).to.deep.equal([]);
  });
});
