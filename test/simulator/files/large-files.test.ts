// Large files are read on another thread, which only the built command can start.
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { launchCli, until } from "../../support/processes.js";
import { Manager, NAME, saved } from "../device/devices.js";
import { ACME } from "../recording/support.js";

const ROWS = Array.from({ length: 100_000 }, (_, row) => `${ACME}.1.${row}|2|${row}\n`).join("");
const large = (name) => `${NAME}|4|${name}\n${ROWS}`;

async function serving(files) {
  const folder = scratchFolder();
  saved("a-small.snmprec", `${NAME}|4|small\n`, folder);
  for (const [name, content] of Object.entries(files)) saved(name, content, folder);
  const running = launchCli(["simulate", folder, "--listen", "127.0.0.1:0"]);
  afterTest(() => running.stop());
  const [, port] = await running.printed(/listening on udp:127.0.0.1:(\d+)/);
  const nameOf = (community) => new Manager(Number(port)).read(NAME, { community });
  return { folder, running, nameOf };
}

describe("a large file that a command serves", () => {
  it("is read for its first request, while other files are answered", async () => {
    const { nameOf } = await serving({ "core.snmprec": large("core") });
    const answers = [];
    await Promise.all(["core", "a-small"].map(async (name) => answers.push(await nameOf(name))));
    expect(answers).to.deep.equal(["small", "core"]);
  });

  it("keeps its old values while it is copied in place, and is read once", async () => {
    const { folder, nameOf, running } = await serving({ "core.snmprec": large("old") });
    expect(await nameOf("core")).to.equal("old");
    const file = join(folder, "core.snmprec");
    // Each step ends at a line end and has more values than before, so each looks complete.
    writeFileSync(file, `${large("new")}${NAME}|4|again\n`);
    const start = performance.now();
    await until(async () => {
      appendFileSync(file, "# more\n");
      expect([await nameOf("core"), await nameOf("a-small")]).to.deep.equal(["old", "small"]);
      return performance.now() - start > 400;
    });
    await until(async () => (await nameOf("core")) === "new");
    await running.printed(/was given on line 1/);
    expect(running.stderr.match(/was given on line 1/g)).to.have.length(1);
  });

  it("keeps its old values if the new ones are broken", async () => {
    const { folder, nameOf, running } = await serving({ "core.snmprec": large("old") });
    await nameOf("core");
    saved("core.snmprec", `${large("new")}nonsense\n`, folder);
    await until(
      async () => (await nameOf("core")) === "old" && /its old values stay/.test(running.stderr),
    );
  });

  it("may have snapshots", async () => {
    const content = `1.3.6.1.2.1.1|:multiplex|dir=.\n${ROWS}`;
    const { nameOf } = await serving({ "core.snmprec": content, "1.snmprec": `${NAME}|4|first\n` });
    expect(await nameOf("core")).to.equal("first");
  });
});
