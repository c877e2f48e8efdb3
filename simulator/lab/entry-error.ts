// Adds the line of the lab file to errors that are found only when a device is set up.
import { statSync } from "node:fs";
import { InputError } from "../../support/errors.js";
import type { Path } from "../../support/settings.js";
import { readUserText } from "../../support/text.js";

/** `path` leads to the entry from the top of the lab. */
class EntryError extends InputError {
  constructor(
    readonly path: Path,
    cause: InputError,
  ) {
    super(cause.message, { cause });
  }
}

export function inEntry<Result>(path: Path, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw cause instanceof InputError ? new EntryError(path, cause) : cause;
  }
}

/** Reads the file again, so that a valid lab need not keep the positions of its entries. */
export async function withLine(error: unknown, file: string | undefined): Promise<unknown> {
  if (!(error instanceof EntryError) || file === undefined) return error;
  const { MAX_SETTINGS_BYTES } = await import("../../support/settings-file.js");
  const { Places } = await import("../../support/settings-file/places.js");
  const { Source } = await import("../../support/settings-file/source.js");
  try {
    // A pipe cannot be read twice.
    if (!statSync(file).isFile()) return error;
    const source = new Source(file, readUserText(file, MAX_SETTINGS_BYTES));
    const place = source.placeAt(new Places(source.document).find(error.path).offset);
    return new InputError(place + error.message.slice(file.length), { cause: error });
  } catch {
    // The file has changed since it was read.
    return error;
  }
}
