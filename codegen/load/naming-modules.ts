import { Finder } from "../find/finder.js";

/** Later modules define all of their names. */
const SUPERSEDED = /^RFC(?:1065|1158|1271)/;

/** The modules that ship, and whose names commands always know. */
export function namingModules(): string[] {
  return new Finder([], "definitions").shippedNames().filter((name) => !SUPERSEDED.test(name));
}
