// Runs the program's upload function: each address has at most one current upload.
import { describeError } from "./events.js";
import type { Module } from "./module.js";

/** What the `upload` function is asked to do. */
export interface Upload {
  readonly module: Module;
  /** The profile's file name as a manager wrote it. Do not trust it as a path. */
  readonly filename: string;
  /** The image's version, which the module has once the upload succeeds. */
  readonly version: number;
  /** Aborts when the result is no longer wanted, as when the module signs off. */
  readonly signal: AbortSignal;
}

export type Uploader = (upload: Upload) => unknown;

/** @internal */
export class Uploads {
  readonly #running = new Map<string, AbortController>();

  constructor(private readonly upload: Uploader | undefined) {}

  get arePossible(): boolean {
    return this.upload !== undefined;
  }

  /** `onEnd` is called with the reason if the upload failed, and not at all if it is cancelled. */
  start(job: Omit<Upload, "signal">, onEnd: (failure?: string) => void): Promise<void> {
    const { address } = job.module;
    const controller = new AbortController();
    const { signal } = controller;
    this.#running.set(address, controller);
    const end = (failure?: string): void => {
      if (signal.aborted) return;
      this.#running.delete(address);
      onEnd(failure);
    };
    const run = (): unknown => {
      signal.throwIfAborted();
      if (!this.upload) throw new Error("the program has no upload function");
      return this.upload({ ...job, signal });
    };
    return Promise.resolve()
      .then(run)
      .then(
        () => end(),
        (cause: unknown) => end(describeError(cause)),
      );
  }

  cancel(address: string): void {
    const controller = this.#running.get(address);
    this.#running.delete(address);
    controller?.abort();
  }

  cancelAll(): void {
    for (const address of this.#running.keys()) this.cancel(address);
  }
}
