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
/** For a request to arrive. */
const REQUEST_TIMEOUT = 30_000;
/** A stream is never this quiet, unless its reader has stopped. */
const STALL_TIMEOUT = 120_000;

export interface ConsoleOptions extends AppOptions, LabOptions {
  readonly address: Address;
  /** One to the probe of each thread. */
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
  const app = createApp(new Lab(await Fleet.of(probes), options), { ...options, hosts: names });
  const listener = getRequestListener(app.fetch, {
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
  server.on("error", ({ message }) => options.warn(`the console took no connection: ${message}`));
  const { address: host, port } = server.address() as AddressInfo;
  return {
    address: { ...address, host, port },
    close() {
      server.close().closeAllConnections();
    },
  };
}
