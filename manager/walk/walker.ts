// A walk for the commands and the recorder: it skips what fails, and says what is missing.
import { Tag } from "../../agent/ber/tag.js";
import { BulkReader } from "../../agent/manager/bulk-reader.js";
import { SessionError } from "../../agent/manager/session-error.js";
import type { Session } from "../../agent/manager/session.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { InputError } from "../../support/errors.js";
import { DeviceWalker, type DeviceWalkerOptions, withoutSecret } from "./device-walker.js";

export interface WalkOptions extends Pick<DeviceWalkerOptions, "root" | "repetitions"> {
  readonly warn: (message: string) => void;
  /** Ends the walk of a device whose OIDs never end. */
  readonly maxOids?: number;
}

export interface WalkResult {
  readonly count: number;
  /** Why it stopped before the end, if it did. */
  readonly interruption?: string;
  /** How many subtrees it had to skip. Their values are missing. */
  readonly failures: number;
  /** Whether each OID came after the one before it. */
  readonly isInOrder: boolean;
}

export const MAX_OIDS = 5_000_000;

/**
 * Passes each response's varbinds to `take`. An InputError from `take`, or closing the session,
 * stops the walk.
 */
export async function walkDevice(
  session: Session,
  options: WalkOptions,
  take: (varbinds: readonly Varbind[]) => void,
): Promise<WalkResult> {
  const { root, repetitions, warn, maxOids = MAX_OIDS } = options;
  let [count, failures] = [0, 0];
  const walker: DeviceWalker = new DeviceWalker(new BulkReader(session), {
    root,
    repetitions,
    memory: maxOids,
    onSkip({ message }, resumesAfter, isLoss) {
      if (!resumesAfter && walker.seen.count === 0) throw new InputError(message);
      if (isLoss) failures++;
      const rest = resumesAfter
        ? `going on after ${withoutSecret(resumesAfter)}`
        : "nothing follows";
      warn(`${message}; ${rest}`);
    },
  });
  const isReadable = ({ oid, value }: Varbind): boolean => {
    if (value.tag === Tag.Undecoded) warn(`skipped ${withoutSecret(oid)}: its value is malformed`);
    return value.tag !== Tag.Undecoded;
  };
  try {
    for await (const batch of walker.walk()) {
      if (walker.seen.count > maxOids)
        throw new InputError(`the device has more than ${maxOids} OIDs`);
      const varbinds = batch.filter(isReadable);
      if (varbinds.length > 0) take(varbinds);
      count += varbinds.length;
    }
    return { count, failures, isInOrder: walker.seen.isInOrder };
  } catch (error) {
    return { count, failures, isInOrder: walker.seen.isInOrder, interruption: reasonOf(error) };
  }
}

/** Why values of the device are missing from a walk, or undefined if it is complete. */
export function whyIncomplete({ interruption, failures }: WalkResult): string | undefined {
  if (interruption !== undefined || failures === 0) return interruption;
  return `${failures} ${failures === 1 ? "subtree" : "subtrees"} failed`;
}

/** Why a request or a walk failed. An unexpected error is rethrown. */
export function reasonOf(error: unknown): string {
  if (error instanceof SessionError) return error.kind === "closed" ? "interrupted" : error.message;
  if (error instanceof InputError) return error.message;
  throw error;
}
