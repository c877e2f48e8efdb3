import { expect } from "chai";
import fc from "fast-check";
import { parseExposition } from "../../../mib-bindings/metrics/sources/exposition.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { registryOf } from "./service.js";

const pieces = ['"', "\\", "\n", "\r", "n", " ", "{", "}", ",", "=", "#", "é", "\u2028", "# TYPE"];
const text = fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 });

describe("Prometheus's text", () => {
  it("is read as prom-client wrote it, for any help, labels and value", async () => {
    const property = fc.asyncProperty(text, text, text, fc.double(), async (help, a, b, value) => {
      const { registry } = registryOf((add) => {
        add("Gauge", "g", { help, labelNames: ["a", "b"] }).set({ a, b }, value);
        add("Counter", "c_total");
      });
      const [gauge, counter] = parseExposition(await registry.metrics());
      const samples = [{ metricName: "g", labels: { a, b }, value: value + 0 }];
      expect(gauge).to.eql({ name: "g", help, type: "gauge", samples });
      expect(counter).to.include({ name: "c_total", type: "counter" });
    });
    await fc.assert(property, { seed: 13, numRuns: 300 * FUZZ_SCALE });
  });
});
