// Runs the shop with the customer's SNMP configuration: server.ts [HTTP_PORT] [SNMP_ADDRESS]
import { once } from "node:events";
import { createAgent } from "mibwright";
import { loadConfig } from "mibwright/config";
import { openShop } from "./shop.js";

const [httpPort = "8080", listen] = process.argv.slice(2);
const configFile = process.env.SNMP_CONFIG ?? new URL("snmp.yaml", import.meta.url);

const agent = createAgent({ ...(await loadConfig(configFile)), ...(listen && { listen }) });
agent.on("problem", ({ message }) => console.error(message));
const server = await openShop(agent);
await agent.start();
await once(server.listen(Number(httpPort), "127.0.0.1"), "listening");

// If the file has an error, the old users and targets stay in force.
process.on("SIGHUP", () => {
  loadConfig(configFile)
    .then((config) => agent.replaceAccess(config))
    .then(() => console.log("reloaded"), console.error);
});
process.once("SIGTERM", () => {
  server.close();
  void agent.close();
});

console.log(`listening on http://127.0.0.1:${httpPort} and ${agent.addresses.join(", ")}`);
