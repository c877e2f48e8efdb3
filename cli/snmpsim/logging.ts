// Where `--logging-method` sends messages.
import { createSocket } from "node:dgram";
import { closeSync, existsSync, fstatSync, openSync, renameSync, writeSync } from "node:fs";
import { connect, isIPv6, type Socket } from "node:net";
import { ignore } from "../../agent/base/pending.js";
import { UsageError } from "../../simulator/snmpsim/flags.js";
import { InputError, messageOf } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { print, say } from "../output.js";

/** Never throws, and keeps no process alive. */
export type Sink = (message: string) => void;

const TAG = "snmpsim";

export function openSink(method: string): Sink {
  const [name, ...parts] = method.split(":");
  if (name === "stderr") return say;
  if (name === "stdout") return print;
  if (name === "null") return ignore;
  if (name === "file" && parts[0]) return fileSink(parts.join(":"));
  if (name === "syslog") return syslogSink(parts);
  throw new UsageError("--logging-method is stderr, stdout, null, file:PATH or syslog:FACILITY");
}

const KEPT_FILES = 30;
const BYTES: Record<string, number> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };
const MILLISECONDS: Record<string, number> = { h: 3_600_000, d: 86_400_000 };

/** `PATH`, or `PATH:10m` and `PATH:1d` to begin a new file at that size or age. */
function fileSink(text: string): Sink {
  const [, path = "", count, letter = ""] = /^(.*?)(?::(\d+)([kmghd]))?$/is.exec(text)!;
  const limit = (units: Record<string, number>): number =>
    Number(count) * units[letter.toLowerCase()]! || Infinity;
  let descriptor: number;
  try {
    descriptor = openSync(path, "a");
  } catch (cause) {
    throw new InputError(`cannot write the log: ${messageOf(cause)}`, { cause });
  }
  let begunAt = Date.now();

  const renew = (): void => {
    const { size } = fstatSync(descriptor);
    if (size >= limit(BYTES) || Date.now() - begunAt >= limit(MILLISECONDS)) {
      for (let number = KEPT_FILES; number > 0; number--) {
        const older = number > 1 ? `${path}.${number - 1}` : path;
        if (existsSync(older)) renameSync(older, `${path}.${number}`);
      }
      begunAt = Date.now();
    }
    // Reopen by path, as logrotate may have moved the file.
    const old = descriptor;
    descriptor = openSync(path, "a");
    closeSync(old);
  };
  return (message) => {
    const write = (): unknown =>
      writeSync(descriptor, `${new Date().toISOString()} ${TAG}: ${printable(message)}\n`);
    // If the file cannot be reopened, the old descriptor is used. A full disk loses the line.
    for (const step of [renew, write]) {
      try {
        step();
      } catch {
        continue;
      }
    }
  };
}

/** RFC 5424 section 6.2.1, in the order of their numbers. */
const FACILITIES = (
  "kern user mail daemon auth syslog lpr news uucp cron authpriv ftp ntp security console clock " +
  "local0 local1 local2 local3 local4 local5 local6 local7"
).split(" ");
const PRIORITY = /^(?:emerg|alert|crit|critical|err|error|warn|warning|notice|info|debug)$/i;
const WARNING = 4;

/** `FACILITY[:PRIORITY][:HOST[:PORT[:udp|tcp]]]`. As in snmpsim, the priority changes nothing. */
function syslogSink([name = "", ...rest]: readonly string[]): Sink {
  const [host = "localhost", port = "514", protocol = "udp"] = rest.slice(
    PRIORITY.test(rest[0] ?? "") ? 1 : 0,
  );
  const facility = FACILITIES.indexOf(name.toLowerCase());
  if (facility < 0 || !(Number(port) >= 1 && Number(port) <= 0xffff)) {
    throw new UsageError(
      "--logging-method needs a form like syslog:daemon or syslog:local0:HOST:514:udp",
    );
  }
  if (host.startsWith("/")) {
    say(`${host} is a Unix datagram socket, which Node cannot write to: logging to standard error`);
    return say;
  }
  const framed = (message: string): string =>
    `<${facility * 8 + WARNING}>${TAG}: ${printable(message)}\n`;
  if (protocol !== "tcp") {
    const socket = createSocket(isIPv6(host) ? "udp6" : "udp4")
      .on("error", ignore)
      .unref();
    return (message) => socket.send(framed(message), Number(port), host);
  }
  let stream: Socket | undefined;
  return (message) => {
    if (!stream?.writable) stream = connect(Number(port), host).on("error", ignore).unref();
    if (!stream.writableNeedDrain) stream.write(framed(message));
  };
}
