import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { createAgent } from "mibwright";
import { lintModule, loadMibs } from "mibwright/codegen";
import { serveMetrics } from "mibwright/prometheus";
import { Catalogue } from "../../../mib-bindings/metrics/mib/catalogue.js";
import { mibText } from "../../../mib-bindings/metrics/mib/mib-text.js";
import { moduleNameOf } from "../../../mib-bindings/metrics/mib/names.js";
import { readBack } from "../../../mib-bindings/metrics/mib/read-back.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { newFile, OID, registryOf } from "./service.js";

const pieces = ["a", "A", "_", ":", "2", "text", "table", "key", "bucket", "label", "x".repeat(30)];
const name = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 4 }),
  },
  fc.string({ unit: "grapheme", minLength: 1 }),
);
const metric = fc.record({
  name,
  type: fc.constantFrom("counter", "gauge", "histogram", "summary", "text", "boolean"),
  labels: fc.uniqueArray(name, { maxLength: 9 }),
  decimals: fc.nat(9),
  help: fc.oneof(fc.string({ size: "medium" }), fc.string({ unit: "binary" })),
});

describe("the record of the metrics", () => {
  it("is clean, and reads back the same, for any names and help", () => {
    const property = fc.property(name, fc.array(metric), (fileName, metrics) => {
      const catalogue = new Catalogue(moduleNameOf(`${fileName}.mib`), OID);
      catalogue.revisions = [{ date: "202601010000Z", description: "First." }];
      for (const each of metrics) catalogue.enter({ ...each, attributes: {} });
      const text = mibText(catalogue);
      const [module] = loadMibs({ path: "any.mib", text }).requested;
      expect(lintModule(module)).to.eql([]);
      expect(mibText(readBack(module, "any.mib", OID).catalogue)).to.equal(text);
    });
    fc.assert(property, { seed: 8, numRuns: 100 * FUZZ_SCALE });
  });

  it("is taken, or refused in plain words and kept, when damaged", async () => {
    const { registry } = registryOf((add) => add("Histogram", "h", { labelNames: ["a"] }));
    const options = { oid: OID, file: newFile() };
    await serveMetrics(createAgent(), registry, options);
    const sound = readFileSync(options.file);
    const random = randomSource(8);
    let refused = 0;
    for (let run = 0; run < 150 * FUZZ_SCALE; run++) {
      const bytes = damage(sound, random);
      writeFileSync(options.file, bytes);
      await serveMetrics(createAgent(), registry, options).catch((error) => {
        expect(error.name, error.stack).to.equal("InputError");
        expect(readFileSync(options.file).equals(bytes)).to.equal(true);
        refused++;
      });
    }
    expect(refused).to.be.above(75 * FUZZ_SCALE);
  });
});
