import { didYouMean } from "../support/suggest.js";
import { type Code, SEVERITIES, type Severity } from "./codes.js";
import { MAX_DIAGNOSTICS } from "./limits.js";
import type { Position } from "./model.js";

export interface Diagnostic {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly severity: Severity;
  readonly code: Code;
  readonly message: string;
}

const LONGEST_QUOTE = 64;
const MAX_SUGGESTIONS = 20;

/** A piece of the user's text, for a message. */
export function quoted(text: string): string {
  const shown = text.slice(0, LONGEST_QUOTE).replace(/\s+/g, " ");
  return `"${shown}${text.length > LONGEST_QUOTE ? "..." : ""}"`;
}

export const byPosition = (a: Position, b: Position): number =>
  a.line - b.line || a.column - b.column;

/** Collects the diagnostics of one module. */
export class Findings {
  readonly list: Diagnostic[] = [];
  readonly #file: string;
  #suggestions = 0;

  constructor(file: string) {
    this.#file = file;
  }

  add(code: Code, at: Position, message: string): void {
    if (this.list.length < MAX_DIAGNOSTICS) this.#push(code, at, message);
    else if (this.list.length === MAX_DIAGNOSTICS) {
      this.#push("too-many-diagnostics", at, `only ${MAX_DIAGNOSTICS} findings are shown`);
    }
  }

  /** Each suggestion reads all candidates, so a module gets only a few. */
  suggest(name: string, candidates: Iterable<string>): string {
    return this.#suggestions++ < MAX_SUGGESTIONS ? didYouMean(name, candidates) : "";
  }

  #push(code: Code, { line, column }: Position, message: string): void {
    const severity = SEVERITIES.get(code)!;
    this.list.push({ file: this.#file, line, column, severity, code, message });
  }
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column, severity, code, message } = diagnostic;
  return `${file}:${line}:${column}: ${severity} ${code}: ${message}`;
}
