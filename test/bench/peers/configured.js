// Our agent, with settings given as JSON. With `rows` it serves an entPhysicalTable of that many.
import { createAgent } from "../../../dist/index.js";
import { entityMib } from "../../../dist/mib-bindings/index.js";

const { rows: length, live, ...settings } = JSON.parse(process.argv[3]);
const agent = createAgent({
  listen: `udp:127.0.0.1:${process.argv[2]}`,
  communities: [{ name: "public" }],
  ...settings,
});
if (length) {
  const row = (_, at) => ({ entPhysicalIndex: at + 1, entPhysicalDescr: `port${at + 1}` });
  const rows = Array.from({ length }, row);
  agent.serve(entityMib, { entPhysicalTable: live ? () => rows : rows });
}
await agent.start();
