// Which sources a caller of the API may name. It must not be able to read the host's other files.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve, sep } from "node:path";
import type { LabConfig } from "../../simulator/lab/schema.js";
import { isLabFile } from "../../simulator/launch.js";
import { InputError } from "../../support/errors.js";

/** Whether a path is the folder or lies beneath it, with no hidden name on the way. */
function isBeneath(folder: string, path: string): boolean {
  const rest = relative(folder, path);
  return !isAbsolute(rest) && !rest.split(sep).some((name) => name.startsWith("."));
}

/** Symbolic links are followed. A mounted volume keeps its files in a hidden folder, so that is allowed. */
function staysBeneath(folder: string, path: string): boolean {
  const rest = relative(realpathSync(folder), realpathSync(path));
  return !isAbsolute(rest) && rest.split(sep)[0] !== "..";
}

/** The path or module name to load. A path starts from the lab file's folder. */
export function allowedSource(
  given: string,
  { lab, file }: { readonly lab: LabConfig; readonly file: string | undefined },
): string {
  const path = resolve(file === undefined ? "" : dirname(file), given);
  const own = lab.devices.flatMap(({ source }) => source);
  const known = own.find((source) => source === given || resolve(source) === path);
  if (known !== undefined) return known;

  const folders = [...(file === undefined ? [] : [dirname(file)]), ...own].map((each) =>
    resolve(each),
  );
  const folder = folders.find((each) => isBeneath(each, path));
  const exists = folder !== undefined && existsSync(path);
  if (exists && staysBeneath(folder, path) && !isLabFile(path)) return path;
  if (!exists) {
    // The list of devices shows a source by its last name.
    const shown = own.find((source) => basename(source) === given);
    if (shown !== undefined) return shown;
    const isModuleName = /^[\w-]+$/.test(given) && !existsSync(given);
    if (isModuleName) return given;
  }
  const places = file === undefined ? "one of its folders" : "the lab file's folder";
  throw new InputError(
    `source: ${given} is not one of the lab's sources, or a recording or module beneath ${places}`,
  );
}
