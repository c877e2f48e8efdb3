import { expect } from "chai";
import { hex, integer, named, objectId, text } from "../../agent/sample.js";
import { SYS_NAME } from "../../agent/security/v3.js";
import { FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { ACCESS_MIB, at, implied, root, site, userIndex } from "./site.js";

const NAMES = ["a", "b", "public", "all", "user-root", "root"];
const INDEXES = {
  usmUserTable: (name) => userIndex(name === "root" ? "c" : name),
  vacmSecurityToGroupTable: (name, random) => `${1 + random(3)}.${named(name)}`,
  vacmAccessTable: (name, random) => `${named(name)}.0.${random(4)}.${1 + random(3)}`,
  vacmViewTreeFamilyTable: (name, random) => `${named(name)}.2.1.${random(4)}`,
  snmpNotifyFilterTable: (name, random) => `${named(name)}.1.${random(4)}`,
  snmpTargetAddrTable: implied,
  snmpTargetParamsTable: implied,
  snmpNotifyTable: implied,
  snmpNotifyFilterProfileTable: implied,
  snmpCommunityTable: implied,
};
const OIDS = [
  "1.3.6.1.6.1.1",
  "1.3.6.1.6.3.10.1.1.1",
  "1.3.6.1.6.3.10.1.2.1",
  at("usmUserStatus", userIndex("root")),
];

describe("any SETs of the access tables", () => {
  it("leave the configuration in force, and rows that a restart brings back", async () => {
    const random = randomSource(19);
    const pick = (list) => list[random(list.length)];
    const valueFor = ({ type, role, form }) => {
      if (role === "StorageType") return integer(3);
      if (type === "Integer32") return integer(role ? pick([1, 2, 4, 4, 5, 6]) : random(4));
      if (type === "ObjectIdentifier") return objectId(pick(OIDS));
      // No address has a port, so nothing is sent.
      return form === "text"
        ? text(pick(NAMES))
        : hex(pick(["", "7f0000010000", "ab".repeat(64), "ab".repeat(32)]));
    };
    const first = await site();
    let taken = 0;
    for (let count = 0; count < 600 * FUZZ_SCALE; count++) {
      const table = pick(Object.keys(INDEXES));
      const index = INDEXES[table](pick(NAMES), random);
      const columns = Object.entries(ACCESS_MIB.tables[table].columns).filter(
        ([name, { access, role, defval }]) =>
          access === "read-create" &&
          !name.endsWith("EngineID") &&
          (role || random(10) < (defval === undefined ? 9 : 2)),
      );
      const answer = await first.set(
        columns.map(([name, column]) => [at(name, index), valueFor(column)]),
      );
      expect(answer).to.match(/^(noError|wrong|inconsistent|notWritable|noAccess)/);
      if (answer === "noError") taken++;
    }
    expect(taken).to.be.above(60);

    const walk = async ({ agent, v2c }) => {
      agent.addCommunity({ name: "walker", read: "admin" });
      const tables = Object.keys(INDEXES).map((table) =>
        v2c.walk(at(table), { community: "walker" }),
      );
      return (await Promise.all(tables)).flat();
    };
    const before = await walk(first);
    const second = await first.restart();
    expect(await walk(second)).to.deep.equal(before);
    expect(await second.get(root)).to.equal("q1");
    expect(String((await second.v2c.get([SYS_NAME], { community: "public" })).values)).to.equal(
      "q1",
    );
    expect([...first.problems, ...second.problems]).to.deep.equal([]);
  });
});
