// What is done to recordings and captures, and what the manager reads.
import assert from "node:assert/strict";
import { connect } from "mibwright/manager";
import { ifMib } from "mibwright/mibs";
import { Tag } from "../../../agent/ber/tag.js";
import { nameLibrary } from "../../../cli/names.js";
import { Translator } from "../../../codegen/render/translator.js";
import { anonymize } from "../../../simulator/anonymize/anonymize.js";
import { compareRecordings } from "../../../simulator/compare/compare.js";
import { parseSnmprec } from "../../../simulator/recording/snmprec.js";
import { imported, pcap, response } from "../../simulator/capture/captures.js";
import { many, newAgent, oidOf, whileRunning } from "./agents.js";

const translator = new Translator(await nameLibrary({}));
const addressOf = (at) => `10.${(at >> 16) & 255}.${(at >> 8) & 255}.${at & 255}`;

/** An ARP table, and port aliases that quote its addresses. */
function recordingOf(count, word = "uplink") {
  const lines = many(count, (at) => [
    `1.3.6.1.2.1.4.22.1.2.1.${addressOf(at + 1)}|4x|0000${(0x5e000000 + at).toString(16)}`,
    `1.3.6.1.2.1.31.1.1.1.18.${at + 1}|4|${word} ${at} to ${addressOf(at + 1)}`,
  ]);
  return parseSnmprec("switch", Buffer.from(lines.flat().join("\n")), assert.fail);
}

export const RECORDINGS = [
  {
    name: "anonymize: addresses and names",
    count: 2000,
    prepare(count) {
      const recording = recordingOf(count);
      return () => assert.equal(anonymize(recording, translator).variables.length, 2 * count);
    },
  },
  {
    name: "diff: changed values of recordings",
    count: 5000,
    prepare(count) {
      const [old, now] = [recordingOf(count), recordingOf(count, "downlink")];
      return () => {
        const { objects } = compareRecordings(old, now, translator, {});
        assert.equal(objects[0].changes.length, count);
      };
    },
  },
  {
    name: "import: responses, out of order",
    count: 5000,
    prepare(count) {
      const answer = (at) => response({ [oidOf(at)]: { tag: Tag.Integer, data: at } });
      const capture = pcap(many(count, answer).flat());
      return () => imported(capture);
    },
  },
  {
    name: "Manager: rows of `list`",
    count: 2000,
    prepare: (count) => () => {
      const agent = newAgent();
      agent.serve(ifMib, {
        ifTable: many(count, (at) => ({ ifIndex: at + 1, ifDescr: `p${at}` })),
      });
      return whileRunning(agent, async ({ addresses }) => {
        const client = connect(addresses[0], { community: "public" });
        assert.equal((await client.use(ifMib).list("ifTable")).length, count);
      });
    },
  },
];
