import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { root } from "./support/environment.js";

const proseOf = (path) => readFileSync(path, "utf8").replace(/^```.*?^```$/gms, "");

/** As GitHub makes them from the headings. */
const anchorsOf = (path) =>
  [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

describe("the manual's links", () => {
  it("lead to files and headings that exist", () => {
    const pages = [
      "README.md",
      "CONTRIBUTING.md",
      ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`),
      ...readdirSync(join(root, "examples")).map((name) => `examples/${name}/README.md`),
    ].filter((page) => page.endsWith(".md") && existsSync(join(root, page)));

    const broken = pages.flatMap((page) =>
      [...proseOf(join(root, page)).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)]
        .filter(([, file, anchor]) => {
          const target = join(root, file ? join(dirname(page), file) : page);
          return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${page}: ${link.slice(1)}`),
    );
    expect(broken).to.deep.equal([]);
  });
});
