// The echo again, but sending a burst's answers together, as the agent does.
import { createSocket } from "node:dgram";

const socket = createSocket({ type: "udp4", lookup: (host, _, done) => done(null, host, 4) });
const send = (bytes, { port, address }) => socket.send(bytes, port, address);
let held;

socket.on("message", (bytes, peer) => {
  if (held) return held.push([bytes, peer]);
  send(bytes, peer);
  held = [];
  setImmediate(() => {
    for (const answer of held) send(...answer);
    held = undefined;
  });
});
socket.bind(Number(process.argv[2]), "127.0.0.1");
