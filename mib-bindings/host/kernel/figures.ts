import { kernelFile } from "./files.js";

/** The first number on each line, by the line's name: /proc/meminfo, /proc/vmstat and /proc/stat. */
export function parseFigures(text = ""): Map<string, number> {
  const lines = text.matchAll(/^([\w()]+):? +(\d{1,20})\b/gm);
  return new Map([...lines].map(([, name, figure]) => [name!, Number(figure)]));
}

export async function readFigures(path: string): Promise<Map<string, number>> {
  return parseFigures(await kernelFile(path));
}
