import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Finder } from "../../codegen/find/finder.js";
import { root } from "../support/environment.js";
import { itRuns } from "../support/pages.js";

describe("the manual of the compiler", () => {
  for (const page of ["mibs", "lint", "codegen-api"]) itRuns(`docs/${page}.md`);

  it("lists every standard module that ships", () => {
    const listed = new Set(readFileSync(join(root, "docs", "mibs.md"), "utf8").match(/[\w-]+/g));
    const shipped = new Finder([], "definitions").shippedNames();
    expect(shipped.filter((name) => !listed.has(name) && !name.startsWith("JTEC"))).to.deep.equal(
      [],
    );
  });
});
