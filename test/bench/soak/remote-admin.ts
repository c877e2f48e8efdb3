// An administrator makes a user with its group, access and view, the user reads, and all is deleted.
import assert from "node:assert/strict";
import { createAgent } from "mibwright";
import snmp from "net-snmp";
import { scratchFolder } from "../../support/environment.js";
import { closing, integerAt, OPS, PUBLIC, succeeds, v3SessionTo, valueAt } from "./managers.js";

const ENGINE_ID = "80007ed904736f616b";
const USER = "1.3.6.1.6.3.15.1.2.2.1";
const GROUP = "1.3.6.1.6.3.16.1.2.1";
const ACCESS = "1.3.6.1.6.3.16.1.4.1";
const FAMILY = "1.3.6.1.6.3.16.1.5.2.1";
const SYS_NAME = "1.3.6.1.2.1.1.5.0";
const [CREATE_AND_GO, DESTROY] = [4, 6];

const counted = (bytes) => [bytes.length, ...bytes].join(".");
const userIndex = (name) =>
  `${counted(Buffer.from(ENGINE_ID, "hex"))}.${counted(Buffer.from(name))}`;

/** The RowStatus of each of a user's rows, and the other cells that they need. */
function rowsOf(name) {
  const named = counted(Buffer.from(name));
  const { OID, OctetString } = snmp.ObjectType;
  return {
    statuses: [
      `${USER}.13.${userIndex(name)}`,
      `${GROUP}.5.3.${named}`,
      `${ACCESS}.9.${named}.0.3.3`,
      `${FAMILY}.6.${named}.7.1.3.6.1.2.1.1`,
    ],
    cells: [
      { oid: `${USER}.4.${userIndex(name)}`, type: OID, value: `${USER}.3.${userIndex(OPS.name)}` },
      { oid: `${GROUP}.3.3.${named}`, type: OctetString, value: name },
      { oid: `${ACCESS}.5.${named}.0.3.3`, type: OctetString, value: name },
    ],
  };
}

export async function open() {
  const agent = createAgent({
    ...PUBLIC,
    remoteAdmin: true,
    state: scratchFolder(),
    engineId: ENGINE_ID,
    users: [{ ...OPS, read: "admin", write: "admin" }],
  });
  await agent.start();
  const administrator = v3SessionTo(agent, OPS);

  async function users(round) {
    const name = `n${round}`;
    const { statuses, cells } = rowsOf(name);
    const each = (status) => statuses.map((oid) => integerAt(oid, status));
    const clone = v3SessionTo(agent, { ...OPS, name });
    await succeeds(administrator, "set", [...each(CREATE_AND_GO), ...cells]);
    assert.notEqual(await valueAt(clone, SYS_NAME), undefined);
    await succeeds(administrator, "set", each(DESTROY));
    assert.equal(await valueAt(clone, SYS_NAME), undefined);
    clone.close();
  }
  return { loads: { users }, close: closing(administrator, agent) };
}
