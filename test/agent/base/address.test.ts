import { expect } from "chai";
import fc from "fast-check";
import { createAgent } from "mibwright";
import { formatAddress, parseAddress, parseMasterAddress } from "../../../agent/base/address.js";

describe("addresses", () => {
  it("reads the forms that people type", () => {
    const forms = {
      " UDP:0.0.0.0:161 ": "udp:0.0.0.0:161",
      1161: "udp:127.0.0.1:1161",
      "tcp:1161": "tcp:127.0.0.1:1161",
      "udp6:1161": "udp:[::1]:1161",
      "tcp6:[::]:0": "tcp:[::]:0",
      "localhost:65535": "udp:localhost:65535",
      "udp:[fe80::1%br_lan]:161": "udp:[fe80::1%br_lan]:161",
    };
    for (const [typed, plain] of Object.entries(forms)) {
      expect(formatAddress(parseAddress(typed))).to.equal(plain);
    }
  });

  it("reads back what it prints", () => {
    const address = fc.record({
      protocol: fc.constantFrom("udp", "tcp"),
      host: fc.oneof(fc.ipV4(), fc.ipV6(), fc.domain()),
      port: fc.nat(65535),
    });
    const isReadBack = (given) =>
      void expect(parseAddress(formatAddress(given))).to.eql({ ...given });
    fc.assert(fc.property(address, isReadBack), { seed: 8 });
  });

  it("reads a master's address as snmpd.conf writes it", () => {
    const forms = {
      "/var/agentx/master": { path: "/var/agentx/master" },
      "unix:/run/a:705": { path: "/run/a:705" },
      "./master:1": { path: "./master:1" },
      "tcp:127.0.0.1:7050": { host: "127.0.0.1", port: 7050 },
      "TCP:localhost": { host: "localhost", port: 705 },
      "tcp:[::1]": { host: "::1", port: 705 },
      "localhost:705": { host: "localhost", port: 705 },
      705: { host: "127.0.0.1", port: 705 },
    };
    for (const [typed, master] of Object.entries(forms)) {
      expect(parseMasterAddress(typed), typed).to.eql(master);
    }
  });

  it("names the key of one that is wrong", () => {
    const wrong = ["", "udp:127.0.0.1", "udp:::1:161", "udp:[x]:1", "127.0.0.256:1", "udp:65536"];
    for (const text of [...wrong, "sctp:127.0.0.1:161", "systemd:"]) {
      const options = { listen: ["systemd:snmp", text] };
      expect(() => createAgent(options), text).to.throw("listen[1]: expected an address like");
    }
    for (const agentx of ["", "udp:127.0.0.1:705", "tcp:127.0.0.1:0", "tcp:", "true", "No"]) {
      expect(() => createAgent({ agentx }), agentx).to.throw("agentx: expected a socket's path");
    }
    expect(() => createAgent({ agentx: `/${"x".repeat(107)}` })).to.throw("at most 107 bytes");
  });
});
