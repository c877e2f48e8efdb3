// The newest release of each optional peer. They need a newer Node, which CI provides as `node24`.
import { readFileSync } from "node:fs";
import { expect } from "chai";
import { folderWith } from "../codegen/helpers.js";
import { needs } from "../support/environment.js";
import { manifest, project, succeed } from "./projects.js";

describe("a project with the newest optional peers, on Node 24", () => {
  needs("node24", "snmpget");
  let folder;

  // It is a test too: npm refuses to install beside a peer whose version is not accepted.
  before(async () => {
    const peers = [...Object.keys(manifest.peerDependencies), "@prometheus-io/client"];
    const program = readFileSync(new URL("fixtures/peers.js", import.meta.url), "utf8");
    folder = await project(
      { type: "module" },
      peers.map((name) => `${name}@latest`),
    );
    folderWith({ "peers.js": program }, folder);
  });

  for (const [name, ...lines] of [
    ["prom-client", "5 1 0.5"],
    ["successor", "5 1 0.5"],
    ["threads", "10"],
    ["cluster", "15", "15"],
    ["opentelemetry", "5 3 3", "5 2 2", "5 absent absent"],
  ]) {
    it(`serves its metrics, with no warning: ${name}`, async () => {
      expect(await succeed(folder, "node24", "peers.js", name)).to.equal(`${lines.join("\n")}\n`);
    });
  }
});
