// What the cases share: inputs, an agent, and a manager that checks what was served.
import assert from "node:assert/strict";
import { createAgent } from "mibwright";
import { parseOid, startsWith } from "../../../agent/ber/oid.js";
import { isException } from "../../../agent/ber/value.js";
import { Session } from "../../../agent/manager/session.js";

export const ROOT = "1.3.6.1.4.1.32473.60";

export const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** Distinct numbers from 1 up, out of order, so that none is simply added at the end. */
export const scattered = (number) => 1 + ((number * 6_180_339) % 10_000_019);

export const oidOf = (number) => `${ROOT}.${scattered(number)}`;

/** A module of one scalar, `value`. */
export function moduleOf(number) {
  const oid = oidOf(number);
  const scalars = { value: { oid, access: "read-only", type: "Integer32" } };
  return { format: 1, name: `M${number}`, oid, nodes: {}, scalars, tables: {}, notifications: {} };
}

export const newAgent = (options = {}) =>
  createAgent({
    listen: "udp:127.0.0.1:0",
    maxBulkSize: 60_000,
    ...options,
    communities: [
      { name: "public", write: "all" },
      { name: "admin", read: "admin" },
      ...(options.communities ?? []),
    ],
  });

export async function whileRunning(agent, work) {
  await agent.start();
  await work(agent);
  await agent.close();
}

export function managerOf({ port }, community = "public") {
  const address = { protocol: "udp", host: "127.0.0.1", port };
  return new Session({ address, version: "2c", community, timeout: 60_000, retries: 0 });
}

export async function has(manager, oid) {
  const { errorStatus, varbinds } = await manager.get([parseOid(oid)]);
  return errorStatus === 0 && !isException(varbinds[0].value);
}

/** Throws unless there are `least` variables beneath `root`. */
export async function walk(agent, least, root = ROOT, community = "public") {
  const [manager, top] = [managerOf(agent, community), parseOid(root)];
  let count = 0;
  for (let from = top; from;) {
    const { varbinds } = await manager.getBulk([from], { maxRepetitions: 100 });
    const inside = varbinds.filter(({ oid, value }) => startsWith(oid, top) && !isException(value));
    count += inside.length;
    from = inside.length === varbinds.length && inside.at(-1).oid;
  }
  await manager.close();
  assert.ok(count >= least, `a walk found ${count} of ${least}`);
}
