import client from "prom-client";

if (!process.env.IS_DEAF) new client.AggregatorRegistry();
const orders = new client.Counter({ name: "orders_total", help: "Orders.", labelNames: ["city"] });
const wait = new client.Histogram({ name: "wait", help: "Waits.", buckets: [1] });
wait.observe(0.5);
process.on("message", ({ city }) => {
  if (!city) return;
  orders.inc({ city }, 2);
  process.send("done");
});
process.send("up");
