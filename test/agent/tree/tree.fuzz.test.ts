import { expect } from "chai";
import { compareOids, startsWith } from "../../../agent/ber/oid.js";
import { Tree } from "../../../agent/tree/tree.js";
import { FUZZ_SCALE, randomSource } from "../../support/fuzz.js";

const overlap = (a, b) => startsWith(a.oid, b.oid) || startsWith(b.oid, a.oid);

function restOf(cursor) {
  const rest = [];
  for (; cursor.item; cursor.advance()) rest.push(cursor.item);
  return rest;
}

describe("the tree, fuzzed", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("agrees with a plain list while it grows and shrinks, and adds all or none", () => {
    const random = randomSource(20);
    const subtree = () => ({
      name: "x",
      oid: [1, random(90), random(90), random(3)].slice(0, random(50) ? 4 : 3),
    });
    for (let round = 0; round < FUZZ_SCALE; round++) {
      const tree = new Tree();
      const held = [];
      for (let step = 0; step < 1200; step++) {
        const pair = [subtree(), subtree()];
        if (overlap(...pair) || held.some((old) => pair.some((each) => overlap(old, each)))) {
          expect(() => tree.add(pair)).to.throw("is served already");
        } else {
          tree.add(pair);
          held.push(...pair);
        }
      }
      held.sort((a, b) => compareOids(a.oid, b.oid));
      while (held.length > 0) {
        const [steady, before] = [tree.from([]), [...held]];
        expect(tree.subtrees).to.have.ordered.members(held);
        const gone = held.splice(random(held.length), 300);
        tree.remove(gone);
        expect(restOf(steady)).to.have.ordered.members(before);
        for (const { oid } of gone) {
          expect(tree.from(oid).item).to.equal(held.find((each) => compareOids(each.oid, oid) > 0));
        }
        expect(held.filter((each) => tree.from([...each.oid, 0]).item !== each)).to.eql([]);
        expect(gone.filter(({ oid }) => tree.overlapping(oid))).to.eql([]);
        expect(held.filter((each) => tree.find([...each.oid, 0]) !== each)).to.eql([]);
        expect(held.filter((each) => tree.overlapping([...each.oid, 0]) !== each)).to.eql([]);
      }
      expect(tree.isEmpty).to.equal(true);
    }
  });
});
