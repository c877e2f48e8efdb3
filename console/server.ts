// The console's HTTP server.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Address } from "../agent/base/address.js";
import { listenError } from "../agent/transport/listen-error.js";
import { type AppOptions, createApp } from "./api/app.js";
import { Fleet } from "./lab/fleet.js";
import { Lab, type LabOptions } from "./lab/lab.js";
import type { ProbeClient } from "./probe/client.js";

const MAX_CONNECTIONS = 256;
/** How long a whole request may take to arrive. */
const REQUEST_TIMEOUT = 30_000;
/** A stream sends heartbeats, so it is idle this long only if its client has stopped reading. */
const STALL_TIMEOUT = 120_000;

export interface ConsoleOptions extends AppOptions, LabOptions {
  readonly address: Address;
  /** One for each thread. */
  readonly probes: readonly ProbeClient[];
}

export interface ConsoleServer {
  /** As it was bound, with the port that was picked for a 0. */
  readonly address: Address;
  close(): void;
}

export async function startConsole(options: ConsoleOptions): Promise<ConsoleServer> {
  const { address, probes, hosts } = options;
  const names = [address.host, ...hosts];
  const lab = await Lab.open(await Fleet.of(probes), options);
  const app = createApp(lab, { ...options, hosts: names });
  const listener = getRequestListener(app.fetch, {
    // Node discards the unread part of a body by itself, and keeps the connection usable.
    autoCleanupIncoming: false,
    errorHandler: () =>
      Response.json({ error: "the request's Host or URL is malformed" }, { status: 400 }),
  });
  const server = createServer(
    { requestTimeout: REQUEST_TIMEOUT },
    (request, response) => void listener(request, response),
  );
  server.maxConnections = MAX_CONNECTIONS;
  server.timeout = STALL_TIMEOUT;
  await once(server.listen(address.port, address.host), "listening").catch((cause: unknown) => {
    throw listenError(address, cause);
  });
  server.on("error", ({ message }) =>
    options.warn(`the console could not accept a connection: ${message}`),
  );
  const { address: host, port } = server.address() as AddressInfo;
  return {
    address: { ...address, host, port },
    close() {
      server.close().closeAllConnections();
    },
  };
}
