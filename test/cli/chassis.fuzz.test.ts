import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { readChassis } from "../../cli/chassis.js";
import { InputError } from "../../support/errors.js";
import { lab } from "../mib-bindings/jtec/lab.js";
import { root, scratchFolder } from "../support/environment.js";
import { damage, FUZZ_SCALE, randomSource } from "../support/fuzz.js";

describe("a damaged chassis file", () => {
  it("is refused with its name, or holds cards that sign on", async function () {
    this.timeout(30_000 * FUZZ_SCALE);
    const { jtec, problems } = await lab();
    const example = readFileSync(join(root, "examples", "jtec", "chassis.yaml"));
    const sound = example.subarray(example.indexOf("modules:"));
    const file = join(scratchFolder(), "chassis.yaml");
    const random = randomSource(6);
    let accepted = 0;
    for (let run = 0; run < 500 * FUZZ_SCALE; run++) {
      writeFileSync(file, damage(sound, random));
      let chassis = [];
      try {
        chassis = [...readChassis(file).values()];
      } catch (error) {
        expect(error, error.stack).to.be.instanceOf(InputError);
        expect(error.message).to.include(file);
      }
      for (const { card } of chassis)
        expect(jtec.signOn(card).module.address).to.equal(card.address);
      accepted += chassis.length;
    }
    expect(accepted).to.be.above(0);
    expect(problems).to.deep.equal([]);
  });
});
