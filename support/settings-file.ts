// Settings from a YAML or JSON file, with the line of each fault.
import type { z } from "zod";
import { InputError } from "./errors.js";
import { Mender } from "./settings-file/mending.js";
import { Places } from "./settings-file/places.js";
import { Source } from "./settings-file/source.js";
import { checkSettings, settingsError } from "./settings.js";
import { readUserText } from "./text.js";

export const MAX_SETTINGS_BYTES = 4 * 1024 * 1024;

interface Settings<Schema extends z.ZodType> {
  input: z.input<Schema>;
  value: z.output<Schema>;
}

/**
 * Returns what the file says, once it has passed the schema. docs/configuration.md describes its
 * syntax. For a file that fails, `recognize` may say what else it is.
 */
export function readSettingsFile<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  recognize?: (text: string) => string | undefined,
): Settings<Schema> {
  const text = readUserText(file, MAX_SETTINGS_BYTES);
  try {
    return settingsOf(new Source(file, text), schema);
  } catch (error) {
    const other = recognize?.(text);
    throw other === undefined ? error : new InputError(`${file}: ${other}`);
  }
}

function settingsOf<Schema extends z.ZodType>(source: Source, schema: Schema): Settings<Schema> {
  const places = new Places(source.document);
  const mender = new Mender(places);
  for (;;) {
    const input = source.content();
    const result = checkSettings(schema, input);
    if ("value" in result) return { input: input as z.input<Schema>, value: result.value };
    if (result.issues.filter((fault) => mender.mend(fault)).length > 0) continue;
    throw settingsError(
      result.issues,
      (path) => source.placeAt(places.find(path).offset),
      (path) => source.hintAt(places.find(path).offset),
    );
  }
}
