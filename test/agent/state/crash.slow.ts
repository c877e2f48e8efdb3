import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import fc from "fast-check";
import { scratchFolder } from "../../support/environment.js";
import { verdict } from "../sample.js";
import { startProcess, wholeWrite, write } from "./crashing.js";

const FOLDERS = 2;
const KILLS_EACH = 100;

describe("state under kill -9", () => {
  async function survive(seed) {
    const folder = scratchFolder();
    let acknowledged = 0;
    for (const delay of fc.sample(fc.noBias(fc.nat(25)), { seed, numRuns: KILLS_EACH })) {
      const { running, manager } = await startProcess(folder);
      const found = await wholeWrite(manager);
      expect(found - acknowledged).to.be.oneOf([0, 1]);
      acknowledged = found;
      const killed = sleep(delay)
        .then(() => running.stop("SIGKILL"))
        .then(() => sleep(5));
      for (
        let response;
        (response = await Promise.race([manager.set(write(acknowledged + 1)), killed]));
      ) {
        expect(verdict(response)).to.equal("noError");
        acknowledged++;
      }
    }
    return acknowledged;
  }

  it(`loses no acknowledged write and shows no half of one, in ${KILLS_EACH * FOLDERS} kills`, async function () {
    this.timeout(KILLS_EACH * 5000);
    const counts = await Promise.all(Array.from({ length: FOLDERS }, (_, seed) => survive(seed)));
    for (const count of counts) expect(count).to.be.above(0);
  });
});
