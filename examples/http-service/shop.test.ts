// The shop as its customer's manager sees it, over SNMPv3.
import assert from "node:assert/strict";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { test, type TestContext } from "node:test";
import { createAgent } from "mibwright";
import { connect, receive } from "mibwright/manager";
import { shopMib } from "./gen/shop-mib.js";
import { openShop } from "./shop.js";

const user = {
  name: "ops",
  auth: { protocol: "sha256", password: "test-password" },
  priv: { protocol: "aes128", password: "test-password" },
} as const;

async function start(context: TestContext) {
  const inbox = await receive({ listen: "udp:127.0.0.1:0", users: [user] });
  const agent = createAgent({
    listen: "udp:127.0.0.1:0",
    users: [{ ...user, write: "all" }],
    targets: [{ address: `udp:127.0.0.1:${inbox.port}`, user: "ops", type: "inform" }],
  });
  const server = await openShop(agent);
  await agent.start();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const device = connect(`127.0.0.1:${agent.port}`, { user });
  context.after(async () => {
    for (const each of [server, device, agent, inbox]) await each[Symbol.asyncDispose]();
  });
  const { port } = server.address() as AddressInfo;
  const visit = async (path: string) => (await fetch(`http://127.0.0.1:${port}${path}`)).status;
  return { shop: device.use(shopMib), inbox, visit };
}

test("a manager changes the settings, and reads what was sold", async (context) => {
  const { shop, visit } = await start(context);
  await shop.put("shopBatch", 2);
  await visit("/buy/coffee");
  await shop.put("shopMode", "closed");
  assert.equal(await visit("/buy/coffee"), 409);
  assert.equal(await shop.get("shopBalance"), 3900);
  const rows = await shop.list("shopProductsTable");
  const coffee = rows.find((row) => row.shopProductsName === "coffee");
  assert.deepEqual([coffee?.shopProductsStock, coffee?.shopProductsSold], [38, 2n]);
});

test("a failed payment raises an alarm, and the next good one clears it", async (context) => {
  const { shop, inbox, visit } = await start(context);
  for (const path of ["/outage", "/buy/coffee"]) await visit(path);
  const raised = await inbox.next(shopMib, "shopPaymentsDownRaised");
  assert.equal(raised.values.shopAlarmSeverity, "critical");
  assert.equal((await shop.list("shopAlarmTable"))[0]?.shopAlarmText, "connection refused");

  for (const path of ["/outage", "/buy/coffee"]) await visit(path);
  const cleared = await inbox.next(shopMib, "shopPaymentsDownCleared");
  assert.equal(cleared.values.shopAlarmSequence, 2);
  assert.deepEqual(await shop.list("shopAlarmTable"), []);
});

test("low stock raises an alarm for that product, and a delivery clears it", async (context) => {
  const { shop, inbox, visit } = await start(context);
  await shop.put("shopBatch", 5);
  await visit("/buy/tea");
  assert.equal((await inbox.next(shopMib, "shopLowStockRaised")).values.shopAlarmResource, "tea");
  await visit("/restock/tea");
  assert.equal((await inbox.next(shopMib, "shopRestocked")).values.shopRestockedItems, 100);
  assert.equal((await inbox.next(shopMib, "shopLowStockCleared")).values.shopAlarmResource, "tea");
});
