// Reads settings from a YAML or JSON file. Each error names its line.
import type { z } from "zod";
import { InputError } from "./errors.js";
import { coerce } from "./settings-file/coerce.js";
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
 * Reads a file and checks it against the schema. docs/configuration.md describes its syntax.
 * If the file is invalid, `recognize` may return a message that says what kind of file it is instead.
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
  const input = coerce(source.content(), schema) as z.input<Schema>;
  const result = checkSettings(schema, input);
  if ("value" in result) return { input, value: result.value };
  const places = new Places(source.document);
  throw settingsError(
    result.issues,
    (path) => source.placeAt(places.find(path).offset),
    (path) => source.hintAt(places.find(path).offset),
  );
}
