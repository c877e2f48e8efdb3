import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { root } from "./support/environment.js";
import { linksIn } from "./support/links.js";

describe("the manual's links", () => {
  it("lead to files and headings that exist", () => {
    const pages = [
      "README.md",
      "CHANGELOG.md",
      "CONTRIBUTING.md",
      ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`),
      ...readdirSync(join(root, "examples")).map((name) => `examples/${name}/README.md`),
    ].filter((page) => page.endsWith(".md") && existsSync(join(root, page)));

    expect(linksIn(root, pages).filter(({ leads }) => !leads)).to.deep.equal([]);
  });
});
