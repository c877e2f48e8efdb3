// Imports a packet capture: frames, then datagrams, responses, views and recordings.
import type { Credentials } from "../../agent/config/protocols.js";
import { codeOf, InputError } from "../../support/errors.js";
import { whyUnreadable } from "../../support/text.js";
import { Communities } from "./communities.js";
import { DatagramReader } from "./datagrams.js";
import { FrameReader, notACapture } from "./frame-reader.js";
import { OutputFolder } from "./output-folder.js";
import { recordingsOf } from "./recordings.js";
import { ResponseReader } from "./responses.js";
import { SkipCounts } from "./skipped.js";
import { unpacked } from "./unpack.js";
import { Views } from "./views.js";

export interface ImportOptions {
  readonly folder: string;
  /** The user whose SNMPv3 messages are decrypted. */
  readonly user?: Credentials | undefined;
  /** Whether communities and keys are recorded too. By default they are left out. */
  readonly keepSecrets?: boolean | undefined;
  /** Called when a recording has been written. */
  readonly onFile?: (file: string, count: number) => void;
}

export interface ImportResult {
  readonly packets: number;
  readonly responses: number;
  readonly files: readonly string[];
  /** Counts by reason. */
  readonly skippedPackets: ReadonlyMap<string, number>;
  readonly skippedValues: ReadonlyMap<string, number>;
  /** Whether the capture ends within a packet, as it does when it is copied while it runs. */
  readonly isCut: boolean;
  /** Why the rest of the capture was not read, if it was not. */
  readonly interruption: string | undefined;
}

/** Writes a recording for each agent that responds in `input`. Throws if that is not a capture. */
export async function importCapture(
  name: string,
  input: AsyncIterable<Buffer> | Iterable<Buffer>,
  { folder, user, keepSecrets = false, onFile }: ImportOptions,
): Promise<ImportResult> {
  const output = new OutputFolder(folder, keepSecrets ? 0o600 : 0o666);
  const [skippedPackets, skippedValues] = [new SkipCounts(), new SkipCounts()];
  const counts = { packets: 0, responses: 0 };
  const views = new Views();
  const responses = new ResponseReader(user, skippedPackets, (response) => {
    counts.responses++;
    views.add(response);
  });
  const datagrams = new DatagramReader(skippedPackets, (datagram) => responses.add(datagram));
  const frames = new FrameReader((frame) => {
    counts.packets++;
    datagrams.add(frame);
  });
  const interruption = await readAll(name, input, frames);
  datagrams.finish();

  const communities = new Communities(responses.communities);
  const rules = { communities, keepSecrets, skipped: skippedValues };
  const files: string[] = [];
  for (const [endpoint, ofAgent] of views.byAgent) {
    for (const recording of recordingsOf(endpoint, [...ofAgent.values()], rules)) {
      const file = output.write(recording.name, recording.content);
      files.push(file);
      onFile?.(file, recording.count);
    }
  }
  return {
    ...counts,
    files,
    skippedPackets: skippedPackets.counts,
    skippedValues: skippedValues.counts,
    isCut: interruption === undefined && frames.isCut,
    interruption,
  };
}

/** Returns why it stopped early, if it did. */
async function readAll(
  name: string,
  input: AsyncIterable<Buffer> | Iterable<Buffer>,
  frames: FrameReader,
): Promise<string | undefined> {
  try {
    for await (const chunk of unpacked(input)) frames.push(chunk);
    if (!frames.isCapture) throw notACapture();
  } catch (cause) {
    if (!(cause instanceof InputError) && codeOf(cause) === undefined) throw cause;
    const reason = codeOf(cause) === "ABORT_ERR" ? "interrupted" : whyUnreadable(cause);
    if (frames.isCapture) return reason;
    throw new InputError(`cannot read ${name}: ${reason}`, { cause });
  }
  return undefined;
}
