// What each further thread of a fleet does. threads.ts starts it, and gives it its orders.
import { type MessagePort, parentPort } from "node:worker_threads";
import type { ThreadShare } from "../../simulator/lab/lab.js";
import { InputError } from "../../support/errors.js";
import { type Job, type Listing, servePart, type Serving } from "./part.js";

export interface Assignment {
  readonly job: Job;
  readonly part: ThreadShare;
}

export type ThreadCommand = "begin" | "reload" | "close" | { readonly probe: MessagePort };
export type ThreadReport =
  { readonly warning: string } | { readonly listing: Listing } | { readonly refusal: string };

export async function serveAssignment({ job, part }: Assignment): Promise<void> {
  const port = parentPort!;
  const tell = (news: ThreadReport): void => port.postMessage(news);
  try {
    const serving = await servePart(job, part, (warning) => tell({ warning }));
    port.on("message", (order: ThreadCommand) => {
      if (typeof order === "object") void answerProbe(serving, order.probe);
      else if (order !== "close") serving[order]();
      else void serving.close().then(() => port.close());
    });
    tell({ listing: serving.listing });
  } catch (error) {
    // An error loses its class between threads.
    if (!(error instanceof InputError)) throw error;
    tell({ refusal: error.message });
  }
}

/** Calls wait in the port until the probe is in place. */
async function answerProbe(serving: Serving, port: MessagePort): Promise<void> {
  const { serveCalls } = await import("../../console/probe/client.js");
  const [probe] = await serving.probe();
  serveCalls(port, probe!);
}
