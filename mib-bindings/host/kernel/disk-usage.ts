// Measures file systems in batches, so that one that hangs holds up neither the others nor a request.
import { setImmediate as nextTurn } from "node:timers/promises";
import { endsWithin } from "../../../agent/base/deadline.js";
import type { Mount } from "./mounts.js";
import { isThreadBusy, statfsInChild, statfsInThread, type Usage, type Usages } from "./statfs.js";

/** Less than the second after which managers retry. */
const TIMEOUT = 500;
/** A batch that takes longer keeps the mount that it is waiting for, and the rest are split up. */
const BATCH_TIME = 100;
const SPLIT_INTO = 4;
/** Keeps a command line far below the system's limit. */
const MAX_BATCH = 256;
/**
 * These need no server, and their block size is their unit. Any other type is measured in a child
 * process, because it may depend on a server without showing it, as an overlay on FUSE does.
 */
const LOCAL_TYPES = /^(btrfs|exfat|ext[234]|f2fs|tmpfs|vfat|xfs|zfs)$/;

interface Query extends Mount {
  readonly answer: (usage: Usage | undefined) => void;
}

const isLocal = ({ type, mayHang }: Mount): boolean =>
  process.platform !== "linux" || (LOCAL_TYPES.test(type) && !mayHang);

/** How full file systems are. */
export class DiskUsage {
  readonly #unanswered = new Set<string>();
  /** The answers since the last measurement ended. */
  #answers = new Map<string, Usage | undefined>();
  #spawnQueue: Promise<void> = Promise.resolve();

  /** `ended` kills the child processes. */
  constructor(private readonly ended: AbortSignal) {}

  /**
   * The usage by path. A mount is not asked again until it has answered. An answer that comes late
   * is used in the next measurement, unless that gets a newer one.
   */
  async measure(mounts: readonly Mount[]): Promise<ReadonlyMap<string, Usage | undefined>> {
    const queries: Query[] = [];
    const answered = mounts
      .filter(({ path }) => !this.#unanswered.has(path))
      .map(async (mount) => {
        this.#unanswered.add(mount.path);
        const usage = await new Promise<Usage | undefined>((answer) => {
          queries.push({ ...mount, answer });
        });
        this.#unanswered.delete(mount.path);
        this.#answers.set(mount.path, usage);
      });

    const local = isThreadBusy() ? new Set<Query>() : new Set(queries.filter(isLocal));
    const others = queries.filter((query) => !local.has(query));
    void this.#runBatch([...local], statfsInThread);
    this.#runInChildren(others, Math.ceil(others.length / MAX_BATCH));

    await endsWithin(TIMEOUT, Promise.all(answered));
    const answers = this.#answers;
    this.#answers = new Map();
    return answers;
  }

  /** Starting a process blocks the event loop, so one is started in each turn. */
  #runInChildren(queries: readonly Query[], batchCount: number): void {
    const size = Math.min(Math.ceil(queries.length / batchCount), MAX_BATCH);
    for (let start = 0; start < queries.length; start += size) {
      const batch = queries.slice(start, start + size);
      this.#spawnQueue = this.#spawnQueue.then(async () => {
        await nextTurn();
        if (this.ended.aborted) return;
        void this.#runBatch(batch, (paths) => statfsInChild(paths, this.ended));
      });
    }
  }

  async #runBatch(batch: Query[], statfs: (paths: string[]) => Usages): Promise<void> {
    const split = (): void => this.#runInChildren(batch.splice(1), SPLIT_INTO);
    const timer = setTimeout(split, BATCH_TIME).unref();
    try {
      await answerInOrder(batch, statfs);
    } catch {
      // There is no `stat`, as in a distroless image. What needs a server then has no sizes.
      clearTimeout(timer);
      for (const { answer, mayHang } of batch) if (mayHang) answer(undefined);
      await answerInOrder(
        batch.filter(({ mayHang }) => !mayHang),
        statfsInThread,
      );
    } finally {
      clearTimeout(timer);
    }
  }
}

/** Takes each query out of `batch` as it is answered. The caller may shorten `batch` meanwhile. */
async function answerInOrder(batch: Query[], statfs: (paths: string[]) => Usages): Promise<void> {
  for await (const usage of statfs(batch.map(({ path }) => path))) {
    batch.shift()?.answer(usage);
    if (batch.length === 0) return;
  }
  for (const { answer } of batch.splice(0)) answer(undefined);
}
