// Only compiled, never run. Each expected error is a mistake that the types must catch.
import { createAgent } from "mibwright";
import { serveValues, type Values } from "mibwright/metrics";
import { register } from "prom-client";
const agent = createAgent();
const queue = [1];
const queues = [{ name: "a", depth: 1, sent: 2 }];
let mode: "open" | "closed" = "open";
let loose = "open";
let limit = 5;
let on = true;
let when: Date | undefined;
const resize = (n: number) => n;
const shop = await serveValues(
  agent,
  {
    waiting: () => queue.length,
    release: "7",
    started: new Date(),
    none: undefined,
    latency: { get: () => 0.25, decimals: 2, units: "seconds" },
    mode: {
      labels: ["open", "closed"],
      get: () => mode,
      set: (next) => {
        mode = next;
      },
    },
    loose: {
      labels: ["open", "closed"],
      get: () => loose,
      set: (next) => {
        loose = next;
      },
    },
    limit: {
      get: async () => limit,
      set(next) {
        limit = next;
      },
      validate: (v) => v.toFixed(),
    },
    on: {
      get: () => on,
      set: (next) => {
        on = next;
      },
    },
    when: {
      type: "date",
      get: () => when,
      set: (next) => {
        when = next;
      },
    },
    fixed: {
      get: () => 3,
      set: (next) => {
        if (next === 4) limit = next;
      },
    },
    batch: { value: 10, min: 1, max: 100, writable: true },
    level: { labels: ["low", "high"], value: "low", writable: true, validate: (v) => v === "high" },
    size: { value: 10, writable: true, validate: (v) => v === 11 },
    queues: {
      index: "name",
      columns: { depth: {}, sent: { type: "counter" } },
      rows: () => queues,
    },
  },
  {
    oid: "1.3.6.1.4.1.32473.7",
    file: "SHOP-MIB.txt",
    metrics: { from: register, include: ["http_*"] },
    events: {
      deployed: { description: "A release went live.", fields: { release: "text" } },
      ping: {},
      e: { fields: { a: { labels: ["x", "y"] }, n: { type: "gauge", decimals: 2 } } },
    },
    alarms: {
      diskFull: { severity: "critical", description: "Free some space." },
      backlog: { severity: "minor", value: "waiting", above: 100, clear: 80, every: 10_000 },
      deep: { severity: "minor", value: "queues.depth", above: 100 },
    },
    heartbeat: 60_000,
  },
);
shop.watch("batch", ({ value }) => resize(value));
shop.put("batch", 5);
shop.put("level", "high");
resize(shop.get("size"));
shop.notify("deployed", { release: "7.2" });
shop.notify("ping");
shop.notify("e", { a: "x", n: 1 });
shop.raise("diskFull", { resource: "/var", text: "98% used" });
shop.clear("diskFull", { resource: "/var" });
// @ts-expect-error: a misspelt alarm
shop.raise("diskFul");
// @ts-expect-error: a field of the wrong type
shop.notify("deployed", { release: 7 });
// @ts-expect-error: a misspelt field
shop.notify("deployed", { releas: "7" });
// @ts-expect-error: a misspelt event
shop.notify("deploy");
// @ts-expect-error: the agent does not keep it
shop.watch("waiting", () => {});
// @ts-expect-error: not one of the labels
shop.put("level", "mid");
// @ts-expect-error: the value is a number
shop.watch("batch", ({ value }) => value.length);
const o = { oid: "1", file: "x" };
await serveValues(
  agent,
  { a: 1 },
  // @ts-expect-error: a threshold on no value
  { ...o, alarms: { x: { severity: "minor", value: "b", above: 1 } } },
);
// @ts-expect-error: no such severity
await serveValues(agent, { a: 1 }, { ...o, alarms: { x: { severity: "bad" } } });
// @ts-expect-error: set takes what get gives
await serveValues(agent, { a: { get: () => 1, set: (next: string) => next } }, o);
// @ts-expect-error: a misspelt key
await serveValues(agent, { a: { get: () => 1, unit: "s" } }, o);
// @ts-expect-error: an enumeration is not a number
await serveValues(agent, { a: { labels: ["a", "b"], get: () => 5 } }, o);
// @ts-expect-error: not one of the labels
await serveValues(agent, { a: { labels: ["a", "b"], get: () => "c" as const } }, o);
const vs: Values = { a: 1 };
await serveValues(agent, vs, o);
const plain = { waiting: () => queue.length, release: "7.1", q: { index: "name", rows: queues } };
await serveValues(agent, plain, {
  ...o,
  alarms: { x: { severity: "minor", value: "waiting", above: 1 } },
});
// @ts-expect-error: a function gives a plain value
await serveValues(agent, { a: () => ({ b: 1 }) }, o);
// @ts-expect-error: no such type
await serveValues(agent, { a: { type: "countr", get: () => 1 } }, o);
// @ts-expect-error: nor in a column
await serveValues(agent, { q: { index: "a", rows: [], columns: { b: { type: "x" } } } }, o);
// @ts-expect-error: a list needs an index
await serveValues(agent, { q: [{ a: 1 }] }, o);
await serveValues(agent, { open: async () => true, q: { index: ["a"], rows: async () => [] } }, o);
