// Makes docs/zabbix.png, which Zabbix draws from the example service's exported template:
// `npm run build && npx tsx scripts/zabbix-graph.js`. It needs the packages that .ci/run installs.
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { exported, startShop } from "../test/codegen/export/support.js";
import { Zabbix } from "../test/codegen/export/zabbix-server.js";
import { freePort } from "../test/support/ports.js";

const SECONDS = 90;
/** For Zabbix to discover the rows. */
const LEAD_SECONDS = 15;

const zabbix = new Zabbix();
const shop = await startShop(await freePort());
try {
  await zabbix.start();
  await zabbix.import(exported(shop.mib, { to: "zabbix", subtrees: ["shopProductsTable"] }));
  const macros = { "{$POLL.INTERVAL}": "1s", "{$DISCOVERY.INTERVAL}": "3s" };
  const template = "SHOP-MIB shopProductsTable by SNMP";
  const hostids = await zabbix.addHost("shop", template, shop.port, macros);
  for (let second = 0; second < LEAD_SECONDS + SECONDS; second++) {
    if (second % 35 === 0) await shop.visit("/restock/tea");
    for (let order = 0; order < 3 + 2 * Math.sin(second / 3); order++) await shop.visit("/buy/tea");
    await sleep(1000);
  }
  const filter = { name: "shopProductsStock [tea]" };
  const [{ graphid }] = await zabbix.call("graph.get", { hostids, filter });
  writeFileSync("docs/zabbix.png", await zabbix.drawGraph(graphid, SECONDS));
} finally {
  await shop.stop();
  await zabbix.stop();
}
