import client from "prom-client";

if (!process.env.IS_DEAF) new client.AggregatorRegistry();
const orders = new client.Counter({ name: "orders_total", help: "Orders.", labelNames: ["city"] });
const wait = new client.Histogram({ name: "wait", help: "Waits.", buckets: [1] });
wait.observe(0.5);
if (process.env.HAS_DEFAULTS) client.collectDefaultMetrics({ labels: { pod: "a" } });
process.on("message", ({ city, stall }) => {
  if (stall) {
    setTimeout(() => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, stall);
      setTimeout(() => process.send("done"), 30);
    }, 30);
  }
  if (!city) return;
  orders.inc({ city }, 2);
  process.send("done");
});
process.send("up");
