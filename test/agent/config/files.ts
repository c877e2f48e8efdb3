import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readConfigFile } from "../../../config/config-file.js";
import { InputError } from "../../../support/errors.js";
import { scratchFolder } from "../../support/environment.js";

let folder;

export function read(content, name = "agent.yaml", reader = readConfigFile) {
  const file = join((folder ??= scratchFolder()), name);
  writeFileSync(file, content);
  return reader(file);
}

/** Without the folder's name; empty if the file is taken. */
export function errorOf(...args) {
  try {
    read(...args);
    return "";
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.replaceAll(`${folder}/`, "");
  }
}
