import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { needs, root } from "../support/environment.js";
import { linksIn } from "../support/links.js";
import { itRuns } from "../support/pages.js";
import { mibwright, ownTool, project, succeed, tarball } from "./projects.js";

describe("the packed package", () => {
  needs("snmpwalk", "git");

  it("passes publint", async () => {
    await succeed(root, ownTool("publint"), "run", await tarball(), "--strict");
  });

  it("has the right types for every way of resolving it", async () => {
    await succeed(
      root,
      ownTool("attw"),
      await tarball(),
      "--no-definitely-typed",
      "--exclude-entrypoints",
      "config.schema.json",
    );
  });

  it("has no link that leads nowhere", async () => {
    const installed = join(await project({}), "node_modules/mibwright");
    const pages = readdirSync(installed, { recursive: true }).filter((file) =>
      file.endsWith(".md"),
    );
    const links = linksIn(installed, pages);
    expect(links.length).to.be.above(50);
    expect(links.filter(({ leads }) => !leads).map(({ where }) => where)).to.deep.equal([]);
  });

  it("installs from a git URL", async () => {
    const commit = (await succeed(root, "git", "rev-parse", "HEAD")).trim();
    const folder = await project({}, [], `git+file://${root}#${commit}`);
    expect(await mibwright(folder, "translate", "IF-MIB::ifTable")).to.include("1.3.6.1.2.1.2.2");
  });

  itRuns("README.md", () => project({ type: "commonjs" }, ["tsx", "@types/node@20"]));
});
