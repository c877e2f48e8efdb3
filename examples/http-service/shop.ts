// A shop's HTTP service, and its whole SNMP interface: values, settings, metrics, events and alarms.
import { createServer, type Server } from "node:http";
import type { Agent } from "mibwright";
import { serveValues } from "mibwright/metrics";
import { collectDefaultMetrics, Counter, Histogram, Registry } from "prom-client";

const PRICE = 19.5;
const DELIVERY = 100;

export async function openShop(agent: Agent): Promise<Server> {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const requests = new Counter({
    name: "http_requests_total",
    help: "HTTP requests answered.",
    labelNames: ["route", "status"],
    registers: [registry],
  });
  const durations = new Histogram({
    name: "http_request_seconds",
    help: "Time taken to answer.",
    buckets: [0.01, 0.1, 1],
    registers: [registry],
  });

  let mode: "open" | "closed" = "open";
  let balance = 0;
  let paymentsWork = true;
  const products = [
    { name: "tea", stock: 12, sold: 0 },
    { name: "coffee", stock: 40, sold: 0 },
  ];

  const snmp = await serveValues(
    agent,
    {
      started: { value: new Date(), description: "When the service started." },
      balance: { get: () => balance, decimals: 2, units: "euros", description: "Sales so far." },
      mode: {
        labels: ["open", "closed"],
        get: () => mode,
        set: (next) => (mode = next),
        description: "A closed shop refuses orders.",
      },
      batch: { value: 1, min: 1, max: 100, writable: true, description: "Items in one order." },
      products: {
        index: "name",
        rows: products,
        description: "What the shop sells.",
        columns: {
          stock: { type: "gauge", units: "items", description: "Items in stock." },
          sold: { type: "counter", units: "items", description: "Items sold." },
        },
      },
    },
    {
      oid: "1.3.6.1.4.1.32473.7",
      file: new URL("SHOP-MIB.txt", import.meta.url),
      organization: "Example Shop",
      contact: "support@example.com",
      description: "The state and the alarms of a shop.",
      metrics: { from: registry, include: ["http_*", "process_resident_memory_bytes"] },
      events: {
        restocked: {
          description: "A delivery arrived.",
          fields: { product: "text", items: "gauge" },
        },
      },
      alarms: {
        paymentsDown: {
          severity: "critical",
          description: "The payment provider does not answer.",
        },
        lowStock: { severity: "minor", value: "products.stock", below: 10, clear: 20, every: 1000 },
      },
      heartbeat: 60_000,
    },
  );
  // The cause of an alarm from before a restart may have ended since. If not, it is raised again.
  snmp.clear("paymentsDown");

  type Answer = [status: number, text: string];
  type Product = (typeof products)[number];

  function buy(product: Product): Answer {
    const items = snmp.get("batch");
    if (mode === "closed" || product.stock < items) return [409, "not for sale"];
    if (!paymentsWork) {
      snmp.raise("paymentsDown", { text: "connection refused" });
      return [502, "payment failed"];
    }
    snmp.clear("paymentsDown");
    product.stock -= items;
    product.sold += items;
    balance += items * PRICE;
    return [200, `sold ${items}`];
  }

  function restock(product: Product): Answer {
    product.stock += DELIVERY;
    void snmp.notify("restocked", { product: product.name, items: DELIVERY });
    return [200, `${product.stock} in stock`];
  }

  /** Stands in for a real outage. */
  function togglePayments(): Answer {
    paymentsWork = !paymentsWork;
    return [200, `payments are ${paymentsWork ? "up" : "down"}`];
  }

  const routes = new Map<string, () => Answer>([
    ...products.map((each) => [`/buy/${each.name}`, () => buy(each)] as const),
    ...products.map((each) => [`/restock/${each.name}`, () => restock(each)] as const),
    ["/outage", togglePayments],
  ]);

  return createServer(({ url = "/" }, response) => {
    const stopTimer = durations.startTimer();
    const [status, text] = routes.get(url)?.() ?? [404, "not found"];
    response.writeHead(status).end(`${text}\n`);
    requests.inc({ route: routes.has(url) ? url : "other", status });
    stopTimer();
  });
}
