// The programs in the last release's manual still run, after the changelog's upgrade steps.
// The pages come from git's history.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { needs, root, scratchFolder } from "../support/environment.js";
import { newProject, runPage } from "../support/pages.js";
import { UPGRADES } from "./upgrades.js";

const RELEASE = "b5ad748";

/** The pages that have commands to run, without the one that needs a Kubernetes cluster. */
const search = ["grep", "-l", "^```console", RELEASE, "--", "*.md", ":!examples/kubernetes"];
const pages = String(spawnSync("git", search, { cwd: root }).stdout).match(/(?<=:).*\.md/g) ?? [];

describe(`the manual of release ${RELEASE}`, () => {
  needs("git", "tar", "bash", "curl", "snmpwalk", "snmpd", "snmptrapd");
  let folder;

  before(() => {
    expect(pages, `pages in git's history, which a shallow clone lacks`).to.include("README.md");
    folder = scratchFolder();
    const archive = join(folder, "release.tar");
    execFileSync("git", ["archive", "-o", archive, RELEASE, ...pages, "examples"], { cwd: root });
    execFileSync("tar", ["-xf", archive], { cwd: folder });
  });

  it("needs no upgrade step that the changelog lacks", () => {
    const text = readFileSync(join(root, "CHANGELOG.md"), "utf8").replace(/\s+/g, " ");
    for (const { page, changelog } of UPGRADES) {
      expect(pages).to.include(page);
      expect(text).to.include(changelog);
    }
  });

  for (const page of pages) {
    it(`${page} still works`, () => {
      let text = readFileSync(join(folder, page), "utf8");
      for (const { from, to } of UPGRADES.filter((each) => each.page === page)) {
        expect(text).to.include(from);
        text = text.replaceAll(from, () => to);
      }
      return runPage(page, text, () => newProject(join(folder, "examples")));
    });
  }
});
