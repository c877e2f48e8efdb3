// The options that `simulate` and `snmpsim` share: `--versions`, and `--check`.
import { InvalidArgumentError } from "commander";
import { type LabConfig, versionsSchema } from "../simulator/lab/schema.js";
import { check, type LaunchOptions } from "../simulator/launch.js";
import { checkSettings } from "../support/settings.js";
import { counted, print, say } from "./output.js";

type Job = Omit<LaunchOptions, "warn"> & { readonly lab: LabConfig };

export function snmpVersions(text: string): string[] {
  const checked = checkSettings(versionsSchema, text);
  if ("issues" in checked) throw new InvalidArgumentError(checked.issues[0]!.message);
  return checked.value;
}

/** Gives a line that sums it up. `found` are warnings that the caller has already. */
export async function checkJob(
  { lab, ...job }: Job,
  log: (message: string) => void,
  found: readonly string[] = [],
): Promise<{ isSound: boolean; summary: string }> {
  let warnings = 0;
  const warn = (message: string): void => {
    warnings++;
    log(message);
  };
  found.forEach(warn);
  const sources = await check(lab, { ...job, warn });
  const summary = `checked ${counted(sources, "source")}: ${counted(warnings, "warning")}`;
  return { isSound: warnings === 0, summary };
}

export async function runCheck(job: Job, found?: readonly string[]): Promise<void> {
  const { isSound, summary } = await checkJob(job, say, found);
  print(summary);
  if (!isSound) process.exitCode = 1;
}
