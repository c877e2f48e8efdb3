// Runs a lab for the `simulate` and `snmpsim` commands.
import type { UiOptions } from "../console-options.js";
import { say } from "../output.js";
import type { Job, Serving } from "./part.js";
import { serveOnThreads, defaultThreads } from "./threads.js";
import { Warnings } from "./warnings.js";

export interface JobOptions extends UiOptions {
  readonly threads?: number | undefined;
  /** Where warnings go; by default to standard error. */
  readonly say?: (message: string) => void;
}

export interface RunningJob extends Serving {
  /** The console's URL, if it is on. */
  readonly link?: string;
}

/** Resolves once the devices are listening. They run until SIGINT or SIGTERM. */
export async function serveJob(job: Job, options: JobOptions): Promise<RunningJob> {
  const warn = options.say ?? say;
  const warnings = new Warnings(warn);
  const threads = options.threads ?? defaultThreads(job);
  const fleet = await serveOnThreads(job, threads, (message) => warnings.say(message));
  warnings.limit();
  const serving = options.ui ? await withConsole(fleet, options, warn) : fleet;
  closeOnSignal(serving, warnings);
  process.on("SIGHUP", () => serving.reload());
  serving.begin();
  return serving;
}

async function withConsole(
  serving: Serving,
  options: UiOptions,
  warn: (message: string) => void,
): Promise<RunningJob> {
  try {
    const { openConsole } = await import("../console.js");
    const ui = await openConsole(options, {
      probes: await serving.probe(),
      isEditable: true,
      warn,
    });
    const close = (): Promise<void> => {
      ui.close();
      return serving.close();
    };
    return { ...serving, link: ui.link, close };
  } catch (error) {
    await serving.close();
    throw error;
  }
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
