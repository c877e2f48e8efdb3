import { fileURLToPath } from "node:url";
import { parseOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { afterTest, compile } from "../support/agents.js";

export const sampleFile = fileURLToPath(new URL("fixtures/SAMPLE-MIB.txt", import.meta.url));
export const sampleMib = compile(sampleFile);
export const ROOT = "1.3.6.1.4.1.32473.99";

/** The OID of a scalar's instance, of a table or a column, or of a column at an index. */
export function oidOf(name, index, mib = sampleMib) {
  if (mib.scalars[name]) return `${mib.scalars[name].oid}.${index ?? 0}`;
  const { oid } =
    mib.tables[name] ?? Object.values(mib.tables).find((t) => t.columns[name]).columns[name];
  return index === undefined ? oid : `${oid}.${index}`;
}

/** The arcs of a string index. */
export const named = (name) => [name.length, ...Buffer.from(name)].join(".");

export const integer = (data) => ({ tag: Tag.Integer, data });
export const gauge = (data) => ({ tag: Tag.Gauge32, data });
export const text = (data) => ({ tag: Tag.OctetString, data: Buffer.from(data) });
export const hex = (data, tag = Tag.OctetString) => ({ tag, data: Buffer.from(data, "hex") });
export const objectId = (data) => ({ tag: Tag.Oid, data: parseOid(data) });

const ROW_STATUS = [
  "active",
  "notInService",
  "notReady",
  "createAndGo",
  "createAndWait",
  "destroy",
];
export const status = (label) => integer(ROW_STATUS.indexOf(label) + 1);

/** The varbinds that make an active row in ruleTable. */
export const createRule = (name, limit = 50) => [
  [oidOf("ruleLimit", named(name)), integer(limit)],
  [oidOf("ruleStatus", named(name)), status("createAndGo")],
];

/** A response's status and index in one string, such as `wrongType@2`. */
export const verdict = ({ status, index }) =>
  status === "noError" ? status : `${status}@${index}`;

/** A promise that the test settles. */
export function gate() {
  const held = {};
  held.promise = new Promise((resolve, reject) => Object.assign(held, { resolve, reject }));
  return held;
}

/** Sets `Date` or `performance` forward until the test ends. */
export function moveClock(clock, by) {
  const now = clock.now;
  clock.now = () => now.call(clock) + by;
  afterTest(() => (clock.now = now));
}
