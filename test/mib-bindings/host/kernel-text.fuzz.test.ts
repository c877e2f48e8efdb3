import { expect } from "chai";
import { parseMounts } from "../../../mib-bindings/host/kernel/mounts.js";
import { parseTraffic } from "../../../mib-bindings/host/kernel/proc-net.js";
import { LoadHistory, parseProcessorTimes } from "../../../mib-bindings/host/kernel/processors.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";

const SAMPLE = Buffer.from(`  eth0: 4767 32 0 0 0 0 0 1 3582 27 0 0 0 0 0 0
cpu0 100 2 30 4000 5 0 6 7 0 0
server:/export /mnt/a\\040b nfs4 rw 0 0
`);

describe("the kernel's texts, damaged", () => {
  it("give sound values or none", () => {
    const random = randomSource(8);
    const history = new LoadHistory();
    for (let run = 0; run < 2000 * FUZZ_SCALE; run++) {
      const text = damage(SAMPLE, random).toString();
      const counts = [...parseTraffic(text).values()].flatMap(Object.values);
      const loads = [...history.update(parseProcessorTimes(text), run * 5000).values()];
      const isSound =
        counts.every((count) => count >= 0n) &&
        loads.every((load) => Number.isInteger(load) && load >= 0 && load <= 100) &&
        parseMounts(text).every(({ path }) => path.startsWith("/"));
      expect(isSound, text).to.equal(true);
    }
  });
});
