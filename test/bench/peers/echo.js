// What Node's UDP costs with no work at all, and with the same lookup option as ours.
import { createSocket } from "node:dgram";

const socket = createSocket({ type: "udp4", lookup: (host, _, done) => done(null, host, 4) });
socket.on("message", (bytes, { port, address }) => socket.send(bytes, port, address));
socket.bind(Number(process.argv[2]), "127.0.0.1");
