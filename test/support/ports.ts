import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";

// Systems give ports from 32768 up to sockets that ask for none. Any client could take such a port
// between our check and its use. So each process claims a block of lower ports for itself.
// Zabbix, too, takes only those.
const [FIRST, END, BLOCK] = [22_000, 32_768, 128];
const HOST = "127.0.0.1";

const isBound = (socket) => once(socket, "listening").then(Boolean, () => false);

/** A block belongs to the process that listens on its first port. */
async function claimBlock() {
  for (let first = FIRST; first + BLOCK <= END; first += BLOCK) {
    if (await isBound(createServer().listen(first, HOST).unref())) return first;
  }
  throw new Error(`every block of ports from ${FIRST} to ${END} is taken`);
}

async function isFree(port) {
  const sockets = [createSocket("udp4").bind(port, HOST), createServer().listen(port, HOST)];
  const bound = await Promise.all(sockets.map(isBound));
  await Promise.all(sockets.map((socket) => new Promise((closed) => socket.close(closed))));
  return bound.every(Boolean);
}

let block;
let given = 0;

/** A port of 127.0.0.1 that is free for UDP and TCP, and that no other test will take. */
export async function freePort() {
  const first = await (block ??= claimBlock());
  for (let tries = 1; tries < BLOCK; tries++) {
    const port = first + 1 + (given++ % (BLOCK - 1));
    if (await isFree(port)) return port;
  }
  throw new Error(`no port from ${first} to ${first + BLOCK} is free`);
}
