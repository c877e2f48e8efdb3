import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { Tag } from "../../agent/ber/tag.js";
import { Naming } from "../../console/lab/naming.js";
import { toApiValue } from "../../console/lab/values.js";

describe("a value in the console", () => {
  it("is hidden if its object is write-only", () => {
    const vault = fileURLToPath(new URL("../agent/fixtures/VAULT-MIB.txt", import.meta.url));
    const naming = new Naming({ sources: [vault], path: [] });
    const oid = [1, 3, 6, 1, 4, 1, 32473, 98, 1, 0];
    const value = { tag: Tag.OctetString, data: Buffer.from("hunter2") };
    expect(toApiValue(naming, { oid, value })).to.include({ type: "hidden", value: null });
  });

  it("shows the number in an Opaque with all its digits", () => {
    const naming = new Naming({ sources: [], path: [] });
    const oid = [1, 3, 6, 1, 4, 1, 32473, 1, 0];
    for (const [hex, text] of [
      ["9f780441aa6666", "21.3"],
      ["9f78044b7fffff", "16777215"],
      ["9f79083ff8000000000000", "1.5"],
      ["9f7a01fb", "-5"],
      ["9f7b050100000000", "4294967296"],
    ]) {
      const value = { tag: Tag.Opaque, data: Buffer.from(hex, "hex") };
      expect(toApiValue(naming, { oid, value })).to.include({ type: "Opaque", text, hex });
    }
  });
});
