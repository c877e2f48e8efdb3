// A shop's HTTP service with Prometheus metrics, and the same metrics on SNMP.
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { createAgent } from "mibwright";
import { serveMetrics } from "mibwright/metrics";
import { collectDefaultMetrics, Counter, Gauge, Histogram, register } from "prom-client";

const [httpPort = "8080", listen = "udp:127.0.0.1:1161"] = process.argv.slice(2);

collectDefaultMetrics();
const requests = new Counter({
  name: "requests_total",
  help: "HTTP requests answered.",
  labelNames: ["route", "status"],
});
const durations = new Histogram({
  name: "request_seconds",
  help: "Time taken to answer.",
  buckets: [0.01, 0.1, 1],
});
const balance = new Gauge({ name: "balance_euros", help: "Sales less refunds." });

const PRICE = 19.5;
const routes = new Map<string, () => string | Promise<string>>([
  ["/buy", () => book(PRICE)],
  ["/refund", () => book(-PRICE)],
  ["/metrics", () => register.metrics()],
]);

function book(euros: number): string {
  balance.inc(euros);
  return `booked ${euros}\n`;
}

async function answer(path: string, response: ServerResponse): Promise<void> {
  const stopTimer = durations.startTimer();
  const handler = routes.get(path);
  response.statusCode = handler ? 200 : 404;
  response.end(handler ? await handler() : "not found\n");
  requests.inc({ route: handler ? path : "other", status: response.statusCode });
  stopTimer();
}

const server = createServer(({ url = "/" }, response) => void answer(url, response));
await once(server.listen(Number(httpPort), "127.0.0.1"), "listening");

// All that SNMP takes.
const agent = createAgent({ listen, communities: [{ name: "public" }] });
agent.on("problem", ({ message }) => console.error(message));
const file = new URL("SHOP-MIB.txt", import.meta.url);
await serveMetrics(agent, register, { oid: "1.3.6.1.4.1.32473.7", file });
await agent.start();

console.log(`listening on http://127.0.0.1:${httpPort} and ${listen}`);
