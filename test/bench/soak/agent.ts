// One agent's own work: walks, rows, v3, informs that nobody answers, and failing handlers.
import assert from "node:assert/strict";
import { createAgent } from "mibwright";
import { ifMib, snmpTargetMib, tcpMib } from "mibwright/mibs";
import { scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import {
  closing,
  fails,
  integerAt,
  OPS,
  PUBLIC,
  sessionTo,
  succeeds,
  v3SessionTo,
  walk,
} from "./managers.js";

const SYS_UP_TIME = "1.3.6.1.2.1.1.3.0";

const rows = (length, more = () => ({})) =>
  Array.from({ length }, (_, at) => ({ ifIndex: at + 1, ifDescr: `port ${at}`, ...more() }));

const rowStatus = (round, value) => [
  integerAt(`1.3.6.1.6.3.12.1.3.1.7.${Buffer.from(`r${round}`).join(".")}`, value),
];

export async function open() {
  const nobody = `udp:127.0.0.1:${await freePort()}`;
  const agent = createAgent({
    ...PUBLIC,
    state: scratchFolder(),
    handlerTimeout: 200,
    users: [OPS],
    targets: [{ address: nobody, version: "2c", community: "public", type: "inform" }],
  });
  const serveApart = (context, mib, handlers, rights = {}) => {
    agent.serve(mib, handlers, { context });
    agent.addCommunity({ name: context, context, ...rights });
  };
  const interfaces = agent.serve(ifMib, { ifTable: { rows: async () => rows(500), maxAge: 50 } });
  serveApart(
    "rows",
    snmpTargetMib,
    { snmpTargetSpinLock: 0, snmpTargetParamsTable: { rows: [], required: [] } },
    { read: "admin", write: "admin" },
  );
  serveApart("failing", tcpMib, {
    tcpRtoMin: () => new Promise(() => {}),
    tcpRtoMax: () => null.broken,
  });
  // No two failures are alike, so whatever remembers them all would grow.
  let failures = 0;
  const unfit = () => ({ ifMtu: `mtu ${failures++}`, ifOperStatus: `state ${failures}` });
  serveApart("unfit", ifMib, { ifTable: { rows: () => rows(20, unfit), maxAge: 0 } });
  await agent.start();

  const [v2c, rowWriter, unlucky, reader] = ["public", "rows", "failing", "unfit"].map(
    (community) => sessionTo(agent, community),
  );
  const stranger = sessionTo(agent, "wrong", { retries: 0, timeout: 20 });
  const v3 = v3SessionTo(agent, OPS);

  const loads = {
    walks: () => walk(v2c, "1.3.6.1.2.1.2"),
    async sets(round) {
      await succeeds(rowWriter, "set", rowStatus(round, 4));
      await succeeds(rowWriter, "set", rowStatus(round, 6));
    },
    v3: () => succeeds(v3, "get", [SYS_UP_TIME]),
    informs: () =>
      void interfaces.notify("linkDown", { ifIndex: 1, ifAdminStatus: "up", ifOperStatus: "down" }),
    hangs: () =>
      Promise.all(Array.from({ length: 20 }, () => fails(unlucky, "get", ["1.3.6.1.2.1.6.2.0"]))),
    throws: () => fails(unlucky, "get", ["1.3.6.1.2.1.6.3.0"]),
    strangers: () => fails(stranger, "get", [SYS_UP_TIME]),
    "walks of unfit cells": async () => assert.equal(await walk(reader, "1.3.6.1.2.1.2.2"), 40),
  };
  return { loads, close: closing(v2c, rowWriter, unlucky, reader, stranger, v3, agent) };
}
