// Calls a probe's methods in the same way, whether it runs in this thread or in another.
import type { MessagePort } from "node:worker_threads";
import { InputError, messageOf } from "../../support/errors.js";
import { NotFound } from "../base/not-found.js";
import type { Probe } from "./probe.js";

export type ProbeClient = <Method extends keyof Probe>(
  method: Method,
  ...args: Parameters<Probe[Method]>
) => Promise<Awaited<ReturnType<Probe[Method]>>>;

type Untyped = (method: keyof Probe, ...args: unknown[]) => Promise<unknown>;

/** An error loses its class between threads. Subclasses come first. */
const ERRORS = [NotFound, InputError, Error];

interface Call {
  readonly id: number;
  readonly method: keyof Probe;
  readonly args: unknown[];
}

interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: { readonly kind: number; readonly message: string };
}

export function localClient(probe: Probe): ProbeClient {
  const call: Untyped = async (method, ...args) => {
    const methods = probe as Record<keyof Probe, (...args: never[]) => unknown>;
    return await methods[method](...(args as never[]));
  };
  return call as ProbeClient;
}

/** Answers the calls of a `remoteClient`. It does not keep its thread alive. */
export function serveCalls(port: MessagePort, client: ProbeClient): void {
  const reply = (message: Reply): void => port.postMessage(message);
  port.on("message", ({ id, method, args }: Call) => {
    (client as Untyped)(method, ...args).then(
      (result) => reply({ id, result }),
      (thrown: unknown) => {
        const kind = ERRORS.findIndex((Kind) => thrown instanceof Kind);
        reply({ id, error: { kind, message: messageOf(thrown) } });
      },
    );
  });
  port.unref();
}

export function remoteClient(port: MessagePort): ProbeClient {
  const waiting = new Map<number, (reply: Reply) => void>();
  let lastId = 0;
  port.on("message", (reply: Reply) => {
    waiting.get(reply.id)!(reply);
    waiting.delete(reply.id);
  });
  port.unref();
  const call: Untyped = async (method, ...args) => {
    const id = ++lastId;
    port.postMessage({ id, method, args } satisfies Call);
    const { result, error } = await new Promise<Reply>((resolve) => waiting.set(id, resolve));
    if (error) throw new (ERRORS.at(error.kind)!)(error.message);
    return result;
  };
  return call as ProbeClient;
}
