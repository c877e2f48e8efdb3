import { readKernelFile } from "./files.js";

/** The first number on each line, by the line's name: /proc/meminfo, /proc/vmstat and /proc/stat. */
export function parseKeyValues(text = ""): Map<string, number> {
  const lines = text.matchAll(/^([\w()]+):? +(\d{1,20})\b/gm);
  return new Map([...lines].map(([, name, digits]) => [name!, Number(digits)]));
}

export async function readKeyValues(path: string): Promise<Map<string, number>> {
  return parseKeyValues(await readKernelFile(path));
}
