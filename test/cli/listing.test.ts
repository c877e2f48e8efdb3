import { expect } from "chai";
import { compareOids, parseOid } from "../../agent/ber/oid.js";
import { NULL } from "../../agent/ber/value.js";
import { VarbindFormatter } from "../../cli/varbind-formatter.js";
import { NameIndex } from "../../codegen/render/name-index.js";
import { shippedNames } from "../../codegen/shipped-names.js";
import { randomSource } from "../support/fuzz.js";

describe("the names in a listing", () => {
  it("are those of each OID alone, in sparse tables and in any order", () => {
    const formatter = new VarbindFormatter(new NameIndex(shippedNames()));
    const random = randomSource(26);
    const octets = () => Array.from({ length: 4 }, () => [10, 97, 98][random(3)]);
    // ipAddressTable and vacmSecurityToGroupTable, whose indexes are a number and a string.
    const oids = ["1.3.6.1.2.1.4.34.1", "1.3.6.1.6.3.16.1.2.1"].flatMap((entry) =>
      Array.from({ length: 400 }, () => [...parseOid(entry), 3 + random(3), 1, 4, ...octets()]),
    );
    const lines = [...oids.toSorted(compareOids), ...oids].map((oid) => {
      const line = formatter.text({ oid, value: NULL });
      expect(line).to.equal(`${formatter.name(oid)} = NULL`);
      return line;
    });
    expect(lines).to.include('IP-MIB::ipAddressIfIndex.ipv4."10.10.10.10" = NULL');
  });
});
