import { fstatSync, writeFileSync } from "node:fs";
import { codeOf, messageOf } from "../support/errors.js";
import { printable } from "../support/text.js";

/** The errors of a pipe, a socket or a terminal whose reader has gone. */
const READER_GONE = ["EPIPE", "ECONNRESET", "EIO", "EOF"];

/**
 * A reader such as `head` may leave before the output ends, which is not an error. A server carries
 * on then, and any other command ends. If results cannot be written, every command ends. If the log
 * cannot be written, the command carries on, but its exit status is 1.
 */
export function guardOutput({ isServer }: { isServer: boolean }): void {
  let hasFailed = false;
  for (const stream of [process.stdout, process.stderr]) {
    const isFile = writeInFull(stream);
    const isResult = stream === process.stdout;
    stream.on("error", (error) => {
      const isFailure = isFile || !READER_GONE.includes(codeOf(error) ?? "");
      hasFailed ||= isFailure;
      if (!isResult) return;
      if (isFailure) say(`mibwright: cannot write to standard output: ${messageOf(error)}`);
      if (isFailure || !isServer) process.exit();
    });
  }
  process.on("exit", () => {
    if (hasFailed && !process.exitCode) process.exitCode = 1;
  });
}

/** Node ignores a partial write to a full disk, so files are written here. Returns whether it is a file. */
function writeInFull(stream: NodeJS.WriteStream & { fd?: number }): boolean {
  const { fd } = stream;
  if (fd === undefined || !fstatSync(fd).isFile()) return false;
  stream._write = (chunk: Buffer, _encoding, done) => {
    try {
      writeFileSync(fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
  return true;
}

/** A misspelt option may have a password joined to it, as in `--pasword=secret` or `-Zsecret`. */
export function withoutOptionValue(usageError: string): string {
  return usageError.replace(/(unknown option '(?:--[^=']*(?==)|-[^-']))[^]*'/, "$1'");
}

/** Writes a result to standard output. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** Writes a message to standard error. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

const REDRAW_MS = 100;

/** A line of progress that rewrites itself. It shows only on a terminal, and only in a long run. */
export class Progress {
  #drawnAt = performance.now();
  #showing = false;

  update(text: string): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    this.#showing = true;
    process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.#showing) process.stderr.write("\r\x1b[K");
    this.#showing = false;
  }
}

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;
