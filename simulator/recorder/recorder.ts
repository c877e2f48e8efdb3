// A real device into a .snmprec file.
import {
  closeSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import type { Oid } from "../../agent/ber/oid.js";
import { ignore } from "../../agent/ground/pending.js";
import { SessionError } from "../../agent/manager/session-error.js";
import type { Session } from "../../agent/manager/session.js";
import { InputError, messageOf } from "../../support/errors.js";
import { MAX_SOURCE_BYTES } from "../recording/file.js";
import { formatSnmprec, parseSnmprec, SNMPREC_HEADER } from "../recording/snmprec.js";
import { DeviceWalker, type WalkOptions } from "./walker.js";

const MAX_OIDS = 5_000_000;

export interface RecordOptions extends WalkOptions {
  readonly file: string;
  readonly onProgress: (count: number, last: Oid) => void;
  /** A device whose OIDs never end would fill the disk. */
  readonly maxBytes?: number;
  /** Or the memory, if it has no values for them. */
  readonly maxOids?: number;
}

export interface Recorded {
  readonly count: number;
  /** Why it stopped before the end, if it did. */
  readonly interruption?: string;
}

/**
 * Each answer is written as it comes, so nothing is lost however the run ends. The file is not
 * touched until there is something to put in it. Closing the session interrupts.
 */
export async function record(session: Session, options: RecordOptions): Promise<Recorded> {
  const { file, onProgress, maxBytes = MAX_SOURCE_BYTES, maxOids = MAX_OIDS } = options;
  const walker = new DeviceWalker(session, options);
  let descriptor: number | undefined;
  let [count, bytes] = [0, 0];
  try {
    for await (const varbinds of walker.walk()) {
      if (walker.oidCount > maxOids) {
        return { count, interruption: `the device has more than ${maxOids} OIDs` };
      }
      if (varbinds.length === 0) continue;
      const text = (count === 0 ? SNMPREC_HEADER : "") + varbinds.map(formatSnmprec).join("");
      if ((bytes += text.length) > maxBytes) {
        return { count, interruption: `a recording has at most ${maxBytes} bytes` };
      }
      writing(file, () => writeFileSync((descriptor ??= openSync(file, "w")), text));
      onProgress((count += varbinds.length), varbinds.at(-1)!.oid);
    }
    return { count };
  } catch (error) {
    if (!(error instanceof SessionError)) throw error;
    return { count, interruption: error.kind === "closed" ? "interrupted" : error.message };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
    if (count > 0 && !walker.isInOrder) writing(file, () => sortFile(file));
  }
}

function writing(file: string, work: () => void): void {
  try {
    work();
  } catch (cause) {
    throw new InputError(`cannot write ${file}: ${messageOf(cause)}`, { cause });
  }
}

/** snmpsim needs its files in order. */
function sortFile(name: string): void {
  if (!statSync(name).isFile()) return;
  const file = realpathSync(name);
  const recording = parseSnmprec(file, readFileSync(file), ignore);
  const lines = [SNMPREC_HEADER];
  for (let next = recording.after([]); next; next = recording.after(next.oid))
    lines.push(formatSnmprec(next));
  const sorted = `${file}.${process.pid}.tmp`;
  writeFileSync(sorted, lines.join(""), { flag: "wx", mode: statSync(file).mode });
  renameSync(sorted, file);
}
