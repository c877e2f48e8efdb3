// The program of each further thread of a fleet. It is started by threads.ts.
import { parentPort, workerData } from "node:worker_threads";
import type { Part } from "../../agent/simulator/lab/lab.js";
import { InputError } from "../../support/errors.js";
import { type Job, type Listing, servePart } from "./part.js";

export type Order = "begin" | "close";
export type News =
  { readonly warning: string } | { readonly listing: Listing } | { readonly refusal: string };

const { job, part } = workerData as { job: Job; part: Part };
const port = parentPort!;
const tell = (news: News): void => port.postMessage(news);

try {
  const serving = await servePart(job, part, (warning) => tell({ warning }));
  port.on("message", (order: Order) => {
    if (order === "begin") serving.begin();
    else void serving.close().then(() => port.close());
  });
  tell({ listing: serving.listing });
} catch (error) {
  // An error loses its class between threads.
  if (!(error instanceof InputError)) throw error;
  tell({ refusal: error.message });
}
