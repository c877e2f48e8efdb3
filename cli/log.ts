import { Option } from "commander";
import { say } from "./output.js";

export type Level = "debug" | "info" | "warn" | "error";
export type Log = (level: Level, message: string, fields?: object) => void;
export type LogFormat = "text" | "json";

export function logFormatOption(): Option {
  return new Option("--log-format <format>", "how messages are written to standard error")
    .choices(["text", "json"])
    .default("text");
}

/** A line for each message: plain, or a JSON object with `time`, `level`, `message` and the fields. */
export function createLog(format: LogFormat): Log {
  if (format === "text") return (_level, message) => say(message);
  return (level, message, fields) => {
    say(JSON.stringify({ time: new Date().toISOString(), level, message, ...fields }));
  };
}
