import { statSync } from "node:fs";
import { expect } from "chai";
import { MAX_FILE_BYTES } from "../../../codegen/model/limits.js";
import { service } from "./service.js";

describe("the MIB file of 2,000 summaries with long help", () => {
  it("is within the compiler's limit, and the next start finds every metric in it", async () => {
    const define = (add) => {
      for (let at = 0; at < 2000; at++)
        add("Summary", `s${at}`, { help: "word ".repeat(400), labelNames: ["a", "b"] });
    };
    const first = await service(define);
    expect(statSync(first.file).size).to.be.below(MAX_FILE_BYTES);
    const second = await service(define, { file: first.file, readOnly: true });
    expect([...first.messages(), ...second.messages()]).to.eql([]);
  });
});
