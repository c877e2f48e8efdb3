import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { scratchFolder } from "../../support/environment.js";
import { Manager, saved, started } from "./devices.js";

describe("a multiplex's control variable", () => {
  it("stays out of walks after the program has set it", async () => {
    const [folder, root] = [scratchFolder(), "1.3.6.1.2.1.2"];
    mkdirSync(join(folder, "snapshots"));
    for (const n of [0, 1])
      saved(`${n}.snmprec`, `${root}.1.0|2|${n}\n`, join(folder, "snapshots"));
    const file = saved(
      "a.snmprec",
      `${root}|:multiplex|dir=snapshots,control=${root}.999\n`,
      folder,
    );
    const { device } = await started({}, file);
    device.set(`${root}.999`, { type: "Integer32", value: 1 });
    const walked = await new Manager(device.port).walk(root, { community: "public" });
    expect(walked).to.deep.equal([[`${root}.1.0`, 1]]);
  });
});
