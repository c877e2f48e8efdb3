import { expect } from "chai";
import { compareOids, startsWith } from "../../../agent/ber/oid.js";
import { View } from "../../../agent/security/view.js";
import { FUZZ_SCALE, randomSource } from "../../support/fuzz.js";

const ARCS = [0, 1, 2];
const below = (prefix) =>
  prefix.length > 4 ? [] : [prefix, ...ARCS.flatMap((arc) => below([...prefix, arc]))];
const EVERY_OID = below([]).slice(1);

/** vacmViewTreeFamilyTable's DESCRIPTION, word for word. */
function isInView(families, oid) {
  const matching = families.filter(
    ({ subtree, wildcards }) =>
      oid.length >= subtree.length &&
      subtree.every((arc, at) => arc === oid[at] || wildcards.includes(at)),
  );
  matching.sort(
    (a, b) =>
      b.subtree.length - a.subtree.length ||
      compareOids(b.subtree, a.subtree) ||
      a.included - b.included,
  );
  return matching[0]?.included ?? false;
}

describe("any view", () => {
  it("holds what RFC 3415 says, and skips nothing that it holds", () => {
    const random = randomSource(3415);
    for (let count = 0; count < 300 * FUZZ_SCALE; count++) {
      const families = Array.from({ length: random(7) }, () => {
        const subtree = Array.from({ length: random(5) }, () => random(ARCS.length));
        const wildcards = [...subtree.keys()].filter(() => random(4) === 0);
        return { subtree, wildcards, included: random(2) === 0 };
      });
      const view = new View(families);
      const held = EVERY_OID.filter((oid) => isInView(families, oid));
      const errors = EVERY_OID.filter((oid) => {
        if (view.includes(oid) !== held.includes(oid)) return true;
        const coverage = view.coverage(oid);
        const beneath =
          coverage === "some" ? [] : EVERY_OID.filter((each) => startsWith(each, oid));
        if (beneath.some((each) => held.includes(each) !== (coverage === "all"))) return true;
        if (held.includes(oid)) return false;
        const [from, next] = [view.skip(oid), held.find((each) => compareOids(each, oid) > 0)];
        return from ? compareOids(from, oid) < 0 || (next && compareOids(from, next) >= 0) : next;
      });
      expect(errors, JSON.stringify(families)).to.deep.equal([]);
    }
  });
});
