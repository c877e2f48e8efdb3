// What `simulate` and `snmpsim` both do once they know what to serve.
import type { UiOptions } from "../console-options.js";
import { say } from "../output.js";
import type { Job, Serving } from "./part.js";
import { serveOnThreads, usualThreads } from "./threads.js";
import { Warnings } from "./warnings.js";

export interface JobOptions extends UiOptions {
  readonly threads?: number | undefined;
  /** Where warnings go; by default to standard error. */
  readonly say?: (message: string) => void;
}

/** Resolves once the devices answer. They do so until SIGINT or SIGTERM. */
export async function serveJob(job: Job, options: JobOptions): Promise<Serving> {
  const warnings = new Warnings(options.say ?? say);
  const threads = options.threads ?? usualThreads(job);
  const serving = await serveOnThreads(job, threads, (message) => warnings.say(message));
  warnings.limit();
  closeOnSignal(serving, warnings);
  process.on("SIGHUP", () => serving.reload());
  serving.begin();
  return serving;
}

function closeOnSignal(serving: Serving, warnings: Warnings): void {
  // An empty shard has no socket, and a scheduler would start it over and over if it ended.
  const isEmpty = serving.listing.devices.length === 0;
  const idling = isEmpty ? setInterval(() => undefined, 2 ** 30) : undefined;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => {
      clearInterval(idling);
      void serving.close().then(() => warnings.end());
    });
  }
}
