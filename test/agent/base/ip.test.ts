import { expect } from "chai";
import fc from "fast-check";
import { ipToOctets, ipToText, prefixLengthOf } from "../../../support/ip.js";

describe("IP addresses as text", () => {
  it("reads whatever it prints", () => {
    const group = fc.constantFrom([0, 0], [0, 0], [0, 0], [255, 255], [0, 1], [192, 7]);
    const address = fc.array(group, { minLength: 8, maxLength: 8 }).map((groups) => groups.flat());
    const roundTrip = (octets) =>
      void expect(ipToOctets(ipToText(Buffer.from(octets)))).to.eql(octets);
    fc.assert(fc.property(address, roundTrip), { seed: 1, numRuns: 2000 });
  });

  it("keeps IPv4-compatible and IPv4-mapped addresses apart", () => {
    expect(ipToOctets("::192.0.2.1").slice(10)).to.eql([0, 0, 192, 0, 2, 1]);
    expect(ipToOctets("::ffff:192.0.2.1").slice(10)).to.eql([255, 255, 192, 0, 2, 1]);
  });

  it("refuses short, octal and zoned forms", () => {
    for (const text of ["", "10.1", "010.0.0.1", "0x7f.0.0.1", "1", "fe80::1%2", "1::2::3"]) {
      expect(ipToOctets(text), text).to.equal(undefined);
    }
  });

  it("reads subnet masks", () => {
    const masks = ["0.0.0.0", "255.240.0.0", "255.255.255.255", "255.0.255.0", "0.0.0.255", "255"];
    expect(masks.map(prefixLengthOf)).to.eql([0, 12, 32, undefined, undefined, undefined]);
  });
});
