// It is only compiled.
import type { Mib, ReadOnly, ReadWrite, Table, WriteOnly } from "mibwright";
import { connect } from "mibwright/manager";

interface Rule {
  name: string;
  limit?: number | undefined;
  hits?: bigint | number | undefined;
}
declare const mib: Mib<{
  done: ReadOnly<bigint | number>;
  mode: ReadWrite<"open" | "closed">;
  key: WriteOnly<string>;
  ruleTable: Table<Rule, "name", "limit">;
  logTable: Table<Rule, "name">;
}>;
declare const untyped: Mib;

await using device = connect("127.0.0.1", { community: "private" });
const acme = device.use(mib);
const { signal } = new AbortController();

export const done: bigint | undefined = await acme.get("done", { signal });
export const hits: bigint | undefined = (await acme.get("ruleTable", { name: "a" }))?.hits;
export const both: ["open" | "closed" | undefined, { name: string } | undefined] = await acme.get([
  "mode",
  ["ruleTable", { name: "a" }],
]);
export const rows: { name: string; hits?: bigint | undefined }[] = await acme.list("logTable");
const [limited] = await acme.list("ruleTable", { columns: ["limit"] });
await acme.put("ruleTable", { ...limited!, limit: 5 });
await acme.put({ mode: "open", key: "k", ruleTable: [{ name: "a" }] }, { signal });
export const wasThere: boolean = await acme.delete("ruleTable", { name: "a" });
await device.use(untyped).put("anything", await device.use(untyped).get("else"));

// @ts-expect-error A misspelt name
await acme.get("dome");
// @ts-expect-error A misspelt name among several
await acme.get(["mode", "dome"]);
// @ts-expect-error A write-only scalar
await acme.get("key");
// @ts-expect-error A row needs its index
await acme.get("ruleTable", {});
// @ts-expect-error A read-only scalar
await acme.put("done", 1);
// @ts-expect-error A read-only scalar among several
await acme.put({ mode: "open", done: 1 });
// @ts-expect-error Not one of the labels
await acme.put("mode", "ajar");
// @ts-expect-error A read-only column
await acme.put("ruleTable", { name: "a", hits: 1 });
// @ts-expect-error A read-only table
await acme.put("logTable", { name: "a" });
// @ts-expect-error A read-only table
await acme.delete("logTable", { name: "a" });
// @ts-expect-error A misspelt column
await acme.list("ruleTable", { columns: ["limt"] });
// @ts-expect-error A column that was not asked for
void limited?.hits;
