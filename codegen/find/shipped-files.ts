// The build replaces this file by one that holds the texts themselves: see scripts/build/shipped.js.
import { readdirSync, readFileSync } from "node:fs";

/** A reader for each file of the modules that ship, by the file's name. */
export function shippedFiles(): Map<string, () => Buffer> {
  const folder = new URL("../../mib-bindings/mibs/", import.meta.url);
  return new Map(
    readdirSync(folder).map((name) => [name, () => readFileSync(new URL(name, folder))]),
  );
}
