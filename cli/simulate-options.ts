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

/** Checks every source and returns a summary line. `found` are the caller's own warnings. */
export async function checkJob(
  { lab, ...job }: Job,
  log: (message: string) => void,
  found: readonly string[] = [],
): Promise<{ isValid: boolean; summary: string }> {
  let warnings = 0;
  const warn = (message: string): void => {
    warnings++;
    log(message);
  };
  found.forEach(warn);
  const sources = await check(lab, { ...job, warn });
  const summary = `checked ${counted(sources, "source")}: ${counted(warnings, "warning")}`;
  return { isValid: warnings === 0, summary };
}

export async function runCheck(job: Job, found?: readonly string[]): Promise<void> {
  const { isValid, summary } = await checkJob(job, say, found);
  print(summary);
  if (!isValid) process.exitCode = 1;
}
