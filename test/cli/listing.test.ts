import { expect } from "chai";
import { compareOids, parseOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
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

  it("are numbers where no module has a name, also with the largest arcs", () => {
    const formatter = new VarbindFormatter(new NameIndex(shippedNames()));
    const oids = ["1.0.8802.1", "1.0.8802.1.255.256", "1.0.8802", "2.999.4294967295.2147483648"];
    const lines = oids.map((oid) => formatter.text({ oid: parseOid(oid), value: NULL }));
    expect(lines).to.deep.equal(oids.map((oid) => `${oid} = NULL`));
  });
});

describe("the values in a listing", () => {
  it("follow their own object and type when the data repeats", () => {
    const formatter = new VarbindFormatter(new NameIndex(shippedNames()));
    const cases = [
      ["3.1", Tag.Integer, 1, "ifType.1 = other(1)"],
      ["7.1", Tag.Integer, 1, "ifAdminStatus.1 = up(1)"],
      ["7.2", Tag.Integer, 1, "ifAdminStatus.2 = up(1)"],
      ["7.3", Tag.TimeTicks, 1, "ifAdminStatus.3 = 1 (00:00:00.01)"],
      ["7.4", Tag.Integer, 2, "ifAdminStatus.4 = down(2)"],
      ["22.1", Tag.Oid, [2, 999], "ifSpecific.1 = 2.999"],
      ["22.2", Tag.Oid, [2, 999], "ifSpecific.2 = 2.999"],
      ["22.3", Tag.Oid, [2, 999, 0], "ifSpecific.3 = 2.999.0"],
    ];
    for (const [cell, tag, data, line] of cases) {
      const varbind = { oid: parseOid(`1.3.6.1.2.1.2.2.1.${cell}`), value: { tag, data } };
      expect(formatter.text(varbind)).to.equal(`IF-MIB::${line}`);
    }
  });
});
