import { forEachConcurrently, listFolder, readFileStart } from "./bulk-reads.js";

export interface Process {
  readonly id: number;
  readonly name: string;
  /** The letter that `ps` shows. */
  readonly state: string;
  readonly isKernel: boolean;
  /** In hundredths of a second. */
  readonly processorTime: number;
  readonly residentPages: number;
  /** In hundredths of a second since the boot. */
  readonly startedAt: number;
  /** The start of its command line, with a zero after each word. */
  command: string;
}

const KERNEL_THREAD = 0x200000;
const STAT_OCTETS = 1024;
/** More than the MIB shows of a path and its arguments together. */
const COMMAND_OCTETS = 1024;
/** The name may hold anything, brackets and line breaks too. The other fields follow proc(5). */
const STAT =
  /^(\d{1,9}) \((.*)\) (\w)(?: \S+){5} (\d+)(?: \S+){4} (\d+) (\d+)(?: \S+){6} (\d+) \S+ (\d+) /s;

export function parseProcess(stat: string): Process | undefined {
  const [, id, name = "", state = "", flags, user, system, startedAt, pages] =
    STAT.exec(stat) ?? [];
  if (id === undefined) return undefined;
  return {
    id: Number(id),
    name,
    state,
    isKernel: (Number(flags) & KERNEL_THREAD) !== 0,
    processorTime: Number(user) + Number(system),
    residentPages: Number(pages),
    startedAt: Number(startedAt),
    command: "",
  };
}

export async function listProcessIds(): Promise<number[]> {
  return (await listFolder("/proc")).filter((name) => /^\d+$/.test(name)).map(Number);
}

/** Lists the processes that this user may see. With `followsTitles`, command lines are read each time. */
export function processLister(followsTitles: boolean): () => Promise<Process[]> {
  let known = new Map<number, Process>();
  return async () => {
    const found = new Map<number, Process>();
    await forEachConcurrently(await listProcessIds(), async (id) => {
      const each = parseProcess((await readFileStart(`/proc/${id}/stat`, STAT_OCTETS)) ?? "");
      if (!each) return;
      each.command = await commandOf(each, known.get(id), followsTitles);
      found.set(id, each);
    });
    known = found;
    return [...found.values()];
  };
}

async function commandOf(
  now: Process,
  before: Process | undefined,
  followsTitles: boolean,
): Promise<string> {
  if (now.isKernel) return "";
  const last = before?.startedAt === now.startedAt ? before : undefined;
  if (!followsTitles && last?.name === now.name && last.command) return last.command;
  // Reading cmdline locks the process's memory, and can hang while that waits for a disk.
  if (now.state === "D") return last?.command ?? "";
  return (await readFileStart(`/proc/${now.id}/cmdline`, COMMAND_OCTETS)) ?? "";
}
