// The least that a proxy on Node's sockets must do: pass each datagram on, and its reply back.
import { createSocket } from "node:dgram";

const HOST = "127.0.0.1";
const [port, upstreamPort] = process.argv.slice(2).map(Number);
const lookup = (address, _, done) => done(null, address, 4);
const [front, back] = [port, 0].map((own) =>
  createSocket({ type: "udp4", lookup }).bind(own, HOST),
);

/** Datagrams are sent together after a burst has been read, as our agent sends them. */
function sender(socket) {
  const held = [];
  return (message, to) => {
    if (held.push(message) > 1) return;
    setImmediate(() => held.splice(0).forEach((each) => socket.send(each, to, HOST)));
  };
}

const [forward, answer] = [sender(back), sender(front)];
let manager;
front.on("message", (message, peer) => {
  manager = peer.port;
  forward(message, upstreamPort);
});
back.on("message", (message) => answer(message, manager));
