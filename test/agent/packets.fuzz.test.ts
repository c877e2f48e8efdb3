import { expect } from "chai";
import { PduType } from "../../agent/message/pdu.js";
import { requestBytes, serving } from "../support/agents.js";
import { damage, FUZZ_SCALE, heapInUse, randomSource } from "../support/fuzz.js";
import {
  createRule,
  hex,
  integer,
  named,
  objectId,
  oidOf,
  ROOT,
  sampleMib,
  status,
  text,
} from "./sample.js";

/** As many as a socket's default buffer holds, so that none is lost before the agent sees it. */
const BURST = 50;
const PACKETS = 20_000 * FUZZ_SCALE;

describe("v1 and v2c packets, fuzzed", () => {
  const seeds = [0, 1].flatMap((version) =>
    [
      [PduType.Get, [oidOf("aInteger"), oidOf("itemName", 1)]],
      [PduType.GetNext, [ROOT, oidOf("ruleLimit", named("a"))]],
      [PduType.GetBulk, [ROOT, oidOf("itemName")]],
      [
        PduType.Set,
        [...createRule("a"), [oidOf("aBits"), hex("8040")], [oidOf("aOid"), objectId(ROOT)]],
      ],
      [
        PduType.Set,
        [
          [oidOf("ruleStatus", named("a")), status("destroy")],
          [oidOf("aDate"), hex("07c8051a0d1e0f002d0400")],
        ],
      ],
      [
        PduType.Set,
        [
          [oidOf("peerStatus", "1.4.192.0.2.1"), status("createAndGo")],
          [oidOf("aInetAddress"), text("a.io")],
          [oidOf("aInteger"), integer(-1)],
        ],
      ],
    ].map(([type, varbinds]) =>
      requestBytes(type, varbinds, { version, requestId: -1, maxRepetitions: 5 }),
    ),
  );

  it(`${PACKETS} of them cause no problem and no growth, and a good GET is answered throughout`, async function () {
    this.timeout(60_000 * FUZZ_SCALE);
    const { agent, manager, problems } = await serving(sampleMib, {
      ...{
        aInteger: 1,
        aReading: 42,
        aBits: [],
        aOid: "0.0",
        aDate: new Date(0),
        aInetAddress: "",
      },
      itemTable: async () => [{ itemId: 1, itemName: "one" }],
      ruleTable: { rows: [], maxRows: 100 },
      peerTable: { rows: [], maxRows: 100 },
    });
    const random = randomSource(9);
    let settled;
    for (let sent = 0; sent < PACKETS; sent += BURST) {
      for (let left = BURST; left > 0; left--)
        manager.send(damage(seeds[random(seeds.length)], random));
      expect((await manager.get([oidOf("aReading")], { requestId: 2 ** 30 })).values).to.deep.equal(
        [42],
      );
      manager.received.length = 0;
      if (sent === PACKETS / 4) settled = heapInUse();
    }
    expect(problems).to.deep.equal([]);
    expect(agent.counters.snmpInPkts).to.equal(PACKETS + PACKETS / BURST);
    expect(agent.counters.snmpInTotalSetVars).to.be.above(0);
    expect(heapInUse() - settled).to.be.below(4e6);
  });
});
