// A real device into a .snmprec file.
import type { Oid } from "../../agent/ber/oid.js";
import { ignore } from "../../agent/base/pending.js";
import type { Session } from "../../agent/manager/session.js";
import { InputError } from "../../support/errors.js";
import { MAX_SOURCE_BYTES } from "../recording/file.js";
import { formatSnmprec, parseSnmprec, SNMPREC_HEADER } from "../recording/snmprec.js";
import { Draft } from "./draft.js";
import { walkDevice, type Walked, type WalkOptions } from "./walker.js";

export interface RecordOptions extends WalkOptions {
  readonly file: string;
  readonly onProgress: (count: number, last: Oid) => void;
  /** A device whose OIDs never end would fill the disk. */
  readonly maxBytes?: number;
}

/**
 * Each answer is written as it comes, so nothing is lost however the run ends. Resolves also to the
 * file that has the values, which is not the one asked for if that is there and the walk is cut short.
 */
export async function record(
  session: Session,
  options: RecordOptions,
): Promise<Walked & { file: string }> {
  const { file, onProgress, maxBytes = MAX_SOURCE_BYTES } = options;
  const draft = new Draft(file);
  let count = 0;
  const walked = await walkDevice(session, options, (varbinds) => {
    const text = (count === 0 ? SNMPREC_HEADER : "") + varbinds.map(formatSnmprec).join("");
    if (draft.size + text.length > maxBytes) {
      throw new InputError(`a recording has at most ${maxBytes} bytes`);
    }
    draft.append(text);
    onProgress((count += varbinds.length), varbinds.at(-1)!.oid);
  });
  try {
    draft.close();
    if (!walked.isInOrder) draft.rewrite((bytes) => sorted(file, bytes));
    if (walked.interruption === undefined) draft.finish();
    return { ...walked, file: draft.path };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...walked, interruption: walked.interruption ?? error.message, file: draft.path };
  }
}

/** snmpsim needs its files in order. */
function sorted(name: string, bytes: Buffer): string {
  const recording = parseSnmprec(name, bytes, ignore);
  const lines = [SNMPREC_HEADER];
  for (let next = recording.after([]); next; next = recording.after(next.oid))
    lines.push(formatSnmprec(next));
  return lines.join("");
}
