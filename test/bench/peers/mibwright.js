// Our agent, as built. With a count it also serves an ifTable of that many rows.
const dist = process.env.PEER_DIST ?? "../../../dist";
const { createAgent } = await import(`${dist}/index.js`);

const [port, rowCount] = process.argv.slice(2).map(Number);
const user = {
  name: "bench",
  auth: { protocol: "sha256", password: "authpassword" },
  priv: { protocol: "aes128", password: "privpassword" },
};
const agent = createAgent({
  listen: `udp:127.0.0.1:${port}`,
  communities: [{ name: "public" }],
  users: rowCount ? [user] : [],
});

if (rowCount) {
  const { ifMib } = await import(`${dist}/mib-bindings/index.js`);
  const row = (_, at) => ({ ifIndex: at + 1, ifDescr: `port${at + 1}`, ifMtu: 1500 });
  agent.serve(ifMib, { ifTable: Array.from({ length: rowCount }, row) });
}
await agent.start();
