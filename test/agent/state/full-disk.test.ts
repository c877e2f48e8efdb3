import { expect } from "chai";
import { needs, scratchFolder } from "../../support/environment.js";
import { verdict } from "../sample.js";
import { startProcess, wholeWrite, write } from "./crashing.js";

describe("state on a disk that is full", () => {
  needs("sh");

  it("fails the SET, changes nothing, and carries on", async () => {
    const folder = scratchFolder();
    const { running, manager } = await startProcess(folder, "trap '' XFSZ; ulimit -f 16");
    let written = 0;
    let response;
    while (
      written < 100 &&
      verdict((response = await manager.set(write(written + 1)))) === "noError"
    )
      written++;
    expect(verdict(response)).to.equal("commitFailed@1");
    expect(await wholeWrite(manager)).to.equal(written);
    await running.stop("SIGKILL");
    expect(await wholeWrite((await startProcess(folder)).manager)).to.equal(written);
  });
});
