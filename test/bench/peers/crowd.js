// Holds so many idle processes and TCP sockets, until its input ends.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";

const [processes, sockets] = process.argv.slice(2).map(Number);
const PER_LISTENER = 5000;

// Each waits on a pipe, so none outlives this process.
const script = `exec 3<&0; for ((n = 0; n < ${processes}; n++)); do cat <&3 & done; echo; wait`;
await once(spawn("bash", ["-c", script]).stdout, "data");

let server;
for (let pair = 0; pair < sockets / 2; pair++) {
  if (pair % PER_LISTENER === 0)
    await once((server = createServer().listen(0, "127.0.0.1")), "listening");
  await Promise.all([
    once(server, "connection"),
    once(connect(server.address().port, "127.0.0.1"), "connect"),
  ]);
}
console.log("ready");
process.stdin.on("end", () => process.exit()).resume();
