import { Option } from "commander";
import { codeOf, InputError, messageOf } from "../support/errors.js";
import { oneLine } from "../support/one-line.js";
import { say } from "./output.js";

export type Level = "debug" | "info" | "warn" | "error";
/** Only a list makes several lines. A line break within a message is escaped. */
export type Log = (level: Level, message: string | readonly string[], fields?: object) => void;
export type LogFormat = "text" | "json";

export function logFormatOption(): Option {
  return new Option("--log-format <format>", "how messages are written to standard error")
    .choices(["text", "json"])
    .default("text");
}

/** A line for each message: plain, or a JSON object with `time`, `level`, `message` and the fields. */
function createLog(format: LogFormat): Log {
  if (format === "text") return (_level, lines) => say([lines].flat().map(oneLine).join("\n"));
  return (level, lines, fields) => {
    const message = [lines].flat().join("\n");
    say(oneLine(JSON.stringify({ time: new Date().toISOString(), level, message, ...fields })));
  };
}

/** Starts a command with its log. A JSON log must also get the reason why it did not start. */
export async function withLog(
  format: LogFormat,
  start: (log: Log) => Promise<void>,
): Promise<void> {
  const log = createLog(format);
  try {
    await start(log);
  } catch (error) {
    if (format === "text" || !(error instanceof InputError)) throw error;
    log("error", error.message, { code: codeOf(error) });
    process.exitCode = 1;
  }
}

/** For an error of a settings file, which has a line for each issue. */
export function linesOf(error: unknown): string[] {
  return messageOf(error).split("\n");
}
