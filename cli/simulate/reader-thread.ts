// Reads a large recording on a thread of its own. This module is also that thread's program, so it
// must be imported dynamically, which gives it a file of its own in the bundle.
import { once } from "node:events";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { messageOf } from "../../support/errors.js";
import { type FileReading, readFile } from "../../simulator/files/file-reading.js";
import { OWN_DIALECT } from "../../simulator/recording/dialect.js";
import { type ReaderOptions, RecordingReader } from "../../simulator/recording/reader.js";
import { Recording, type RecordingParts } from "../../simulator/recording/recording.js";
import { snmpsimDialect } from "../../simulator/snmpsim/dialect.js";

/** Each thread holds a whole file. */
const MAX_THREADS = 4;

export interface ReadingJob extends Omit<ReaderOptions, "dialect"> {
  readonly path: string;
  /** Present for snmpsim's dialect. */
  readonly aliases: Readonly<Record<string, string>> | undefined;
}

const running = new Set<Promise<unknown>>();

/** The thread does not keep the process alive. */
export async function readOnThread(readingJob: ReadingJob): Promise<FileReading> {
  while (running.size >= MAX_THREADS) await Promise.race(running);
  const worker = new Worker(new URL(import.meta.url), { workerData: { readingJob } });
  const reading = once(worker, "message")
    .then(([sent]) => {
      const { parsed, ...rest } = sent as FileReading<RecordingParts>;
      return {
        ...rest,
        parsed: parsed && { ...parsed, recording: Recording.fromParts(parsed.recording) },
      };
    })
    .catch((error: unknown) => ({
      error: `cannot read ${readingJob.path}: ${messageOf(error)}`,
      warnings: [],
    }))
    .finally(() => running.delete(reading));
  running.add(reading);
  worker.unref();
  return reading;
}

async function serve({ path, aliases, ...options }: ReadingJob): Promise<void> {
  const dialect = aliases ? snmpsimDialect(aliases) : OWN_DIALECT;
  const reader = new RecordingReader({ ...options, dialect });
  await reader.expectWalks();
  const { parsed, ...rest } = readFile(path, reader);
  const recording = parsed?.recording.toParts();
  const moved = recording?.bytes.length ? [recording.bytes.buffer as ArrayBuffer] : [];
  parentPort!.postMessage({ ...rest, parsed: parsed && { ...parsed, recording } }, moved);
}

const { readingJob } = (workerData ?? {}) as { readingJob?: ReadingJob };
if (readingJob) void serve(readingJob);
