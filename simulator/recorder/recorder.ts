// Records a real device into a .snmprec file.
import { statSync } from "node:fs";
import type { Oid } from "../../agent/ber/oid.js";
import { ignore } from "../../agent/base/pending.js";
import type { Session } from "../../agent/manager/session.js";
import { InputError } from "../../support/errors.js";
import { stampOf } from "../../support/file-stamp.js";
import { secretAround } from "../../manager/secrets.js";
import { MAX_SOURCE_BYTES } from "../recording/limits.js";
import { formatSnmprec, SNMPREC_HEADER } from "../recording/snmprec-writer.js";
import type { Recording } from "../recording/recording.js";
import { Draft } from "./draft.js";
import {
  walkDevice,
  type WalkResult,
  type WalkOptions,
  whyIncomplete,
} from "../../manager/walk/walker.js";

export interface RecordOptions extends WalkOptions {
  readonly file: string;
  readonly onProgress: (count: number, last: Oid) => void;
  /** Whether communities and keys are recorded too. By default they are left out. */
  readonly keepSecrets?: boolean | undefined;
  /** Stops a device whose OIDs never end from filling the disk. */
  readonly maxBytes?: number;
}

export interface RecordResult extends WalkResult {
  /** Where the values are. An incomplete recording is put beside an existing file. */
  readonly file: string;
  /** How many values were left out as secrets. They are not part of `count`. */
  readonly secrets: number;
}

/** Writes each response as it comes, so that nothing is lost however the run ends. */
export async function record(session: Session, options: RecordOptions): Promise<RecordResult> {
  const { file, onProgress, keepSecrets = false, maxBytes = MAX_SOURCE_BYTES } = options;
  await checkReplaceable(file);
  const draft = new Draft(file, keepSecrets ? 0o600 : 0o666);
  let count = 0;
  const walked = await walkDevice(session, options, (all) => {
    const varbinds = keepSecrets ? all : all.filter(({ oid }) => !secretAround(oid));
    if (varbinds.length === 0) return;
    const text = (count === 0 ? SNMPREC_HEADER : "") + varbinds.map(formatSnmprec).join("");
    if (draft.size + text.length > maxBytes) {
      throw new InputError(`a recording has at most ${maxBytes} bytes`);
    }
    draft.append(text);
    onProgress((count += varbinds.length), varbinds.at(-1)!.oid);
  });
  const result = { ...walked, count, secrets: walked.count - count };
  try {
    draft.close();
    if (!walked.isInOrder) {
      const { parseSnmprec } = await import("../recording/snmprec.js");
      draft.rewrite((bytes) => sorted(parseSnmprec(file, bytes, ignore)));
    }
    if (whyIncomplete(walked) === undefined) draft.finish();
    return { ...result, file: draft.path };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...result, interruption: walked.interruption ?? error.message, file: draft.path };
  }
}

async function checkReplaceable(file: string): Promise<void> {
  if (stampOf(file)?.kind !== "file" || statSync(file).size === 0) return;
  if ((await import("../recording/file.js")).holdsRecording(file)) return;
  throw new InputError(`${file} is not a recording, so it is not replaced: choose another file`);
}

/** snmpsim needs its files in order. */
function sorted(recording: Recording): string {
  const lines = [SNMPREC_HEADER];
  for (let next = recording.after([]); next; next = recording.after(next.oid))
    lines.push(formatSnmprec(next));
  return lines.join("");
}
