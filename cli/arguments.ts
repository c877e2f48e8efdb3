// Parsers for the arguments of several commands.
import { InvalidArgumentError } from "commander";

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const number = /^\d+$/.test(text) ? Number(text) : NaN;
    if (number >= least && number <= most) return number;
    throw new InvalidArgumentError(`expected a whole number from ${least} to ${most}`);
  };
}

/** Collects an option that may be given more than once. */
export function repeated(value: string, earlier?: string[]): string[] {
  return [...(earlier ?? []), value];
}

/** The name of a recording to write. */
export function toPlainFile(path: string): string {
  if (!/\.(gz|bz2)$/i.test(path)) return path;
  throw new InvalidArgumentError("A recording is written as plain text: pack it afterwards.");
}
