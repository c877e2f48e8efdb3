// A fleet's worker thread. threads.ts starts it and sends it commands.
import { type MessagePort, parentPort } from "node:worker_threads";
import type { ThreadShare } from "../../simulator/lab/lab.js";
import { InputError } from "../../support/errors.js";
import { type Job, type Listing, servePart, type Serving } from "./part.js";

export interface Assignment {
  readonly job: Job;
  readonly part: ThreadShare;
}

export type ThreadCommand =
  "reload" | "close" | { readonly begin: number | undefined } | { readonly probe: MessagePort };
export type ThreadReport =
  { readonly warning: string } | { readonly listing: Listing } | { readonly error: string };

export async function serveAssignment({ job, part }: Assignment): Promise<void> {
  const port = parentPort!;
  const send = (report: ThreadReport): void => port.postMessage(report);
  try {
    const serving = await servePart(job, part, (warning) => send({ warning }));
    port.on("message", (command: ThreadCommand) => {
      if (command === "reload") serving.reload();
      else if (command === "close") void serving.close().then(() => port.close());
      else if ("begin" in command) serving.begin(command.begin);
      else void answerProbe(serving, command.probe);
    });
    send({ listing: serving.listing });
  } catch (error) {
    // An error loses its class between threads.
    if (!(error instanceof InputError)) throw error;
    send({ error: error.message });
  }
}

/** Calls wait in the port until the probe is in place. */
async function answerProbe(serving: Serving, port: MessagePort): Promise<void> {
  const { serveCalls } = await import("../../console/probe/client.js");
  const [probe] = await serving.probe();
  serveCalls(port, probe!);
}
