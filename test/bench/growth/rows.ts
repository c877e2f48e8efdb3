import assert from "node:assert/strict";
import { ifMib, snmpNotificationMib } from "mibwright/mibs";
import { parseOid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { scratchFolder } from "../../support/environment.js";
import { managerOf, many, newAgent, scattered, walk, whileRunning } from "./agents.js";

const IF_DESCR = ifMib.tables.ifTable.columns.ifDescr.oid;
const ROW_STATUS = snmpNotificationMib.tables.snmpNotifyTable.columns.snmpNotifyRowStatus.oid;
const CREATE_AND_GO = { tag: Tag.Integer, data: 4 };
const ROWS_OF_A_SET = 100;

const ofInterfaces = (work) => (count) => {
  const rows = many(count, (at) => ({ ifIndex: scattered(at), ifDescr: `port ${at}` }));
  return () => whileRunning(newAgent(), (agent) => work(agent, rows));
};

function agentWithState(state, maxRows) {
  const agent = newAgent({
    state,
    communities: [{ name: "rows", context: "rows", read: "admin", write: "admin" }],
  });
  const table = { rows: [], maxRows };
  agent.serve(snmpNotificationMib, { snmpNotifyTable: table }, { context: "rows" });
  return agent;
}

async function createRows(agent, count) {
  const manager = managerOf(agent, "rows");
  for (let made = 0; made < count; made += ROWS_OF_A_SET) {
    const varbinds = many(Math.min(ROWS_OF_A_SET, count - made), (at) => ({
      oid: [...parseOid(ROW_STATUS), ...Buffer.from(`r${scattered(made + at)}`)],
      value: CREATE_AND_GO,
    }));
    assert.equal((await manager.request(PduType.Set, varbinds)).errorStatus, 0);
  }
}

export const ROWS = [
  {
    name: "Rows: kept",
    count: 5000,
    prepare: ofInterfaces((agent, rows) => {
      agent.serve(ifMib, { ifTable: rows });
      return walk(agent, rows.length, IF_DESCR);
    }),
  },
  {
    name: "Rows: put and deleted one by one, out of order",
    count: 5000,
    prepare: ofInterfaces(async (agent, rows) => {
      const served = agent.serve(ifMib, { ifTable: [] });
      for (const row of rows) served.put("ifTable", row);
      await walk(agent, rows.length, IF_DESCR);
      for (const { ifIndex } of rows) assert.ok(served.delete("ifTable", { ifIndex }));
    }),
  },
  {
    name: "Rows: live",
    count: 5000,
    prepare: ofInterfaces((agent, rows) => {
      agent.serve(ifMib, { ifTable: () => rows });
      return walk(agent, rows.length, IF_DESCR);
    }),
  },
  {
    name: "Rows: made by a manager, stored and restored",
    count: 1000,
    prepare: (count) => async () => {
      const state = scratchFolder();
      await whileRunning(agentWithState(state, count), (agent) => createRows(agent, count));
      await whileRunning(agentWithState(state, count), (agent) =>
        walk(agent, count, ROW_STATUS, "rows"),
      );
    },
  },
];
