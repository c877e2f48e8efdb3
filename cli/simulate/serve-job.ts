// Runs a lab for the `simulate` and `snmpsim` commands.
import type { Additions } from "../../console/lab/additions.js";
import type { UiOptions } from "../console-options.js";
import { say } from "../output.js";
import type { Job, Serving } from "./part.js";
import { serveOnThreads, defaultThreads } from "./threads.js";
import { Warnings } from "./warnings.js";

export interface JobOptions extends UiOptions {
  readonly threads?: number | undefined;
  /** Where warnings go; by default to standard error. */
  readonly say?: ((message: string) => void) | undefined;
}

export interface RunningJob extends Serving {
  /** The console's URL, if it is on. */
  readonly link?: string;
  readonly additions?: Additions;
}

/** Resolves once the devices are listening. They run until SIGINT or SIGTERM. */
export async function serveJob(job: Job, options: JobOptions): Promise<RunningJob> {
  const warn = options.say ?? say;
  const warnings = new Warnings(warn);
  const threads = options.threads ?? defaultThreads(job);
  const fleet = await serveOnThreads(job, threads, (message) => warnings.say(message));
  warnings.limit();
  const mayGrow = !job.snmpsim && (options.ui ?? job.lab.state ?? job.defaults.state);
  const lab = mayGrow ? await withAdditions(fleet, job, warn) : fleet;
  const serving = options.ui ? await withConsole(lab, options, warn) : lab;
  closeOnSignal(serving, warnings);
  process.on("SIGHUP", () => serving.reload());
  serving.begin();
  return serving;
}

/** Starts the groups that were added before a restart, and lets the console add more. */
async function withAdditions(
  serving: Serving,
  job: Job,
  warn: (message: string) => void,
): Promise<RunningJob> {
  const { Additions } = await import("../../console/lab/additions.js");
  const additions = new Additions(job, serving.start!, warn);
  const close = (): Promise<void> => additions.close().finally(() => serving.close());
  await additions.restore().catch(async (error: unknown) => {
    await close();
    throw error;
  });
  const begin = (): void => {
    serving.begin();
    for (const { started } of additions.list()) started?.begin();
  };
  return { ...serving, additions, begin, close };
}

async function withConsole(
  serving: RunningJob,
  options: UiOptions,
  warn: (message: string) => void,
): Promise<RunningJob> {
  try {
    const { openConsole } = await import("../console.js");
    const ui = await openConsole(options, {
      probes: await serving.probe(),
      isEditable: true,
      additions: serving.additions,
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
