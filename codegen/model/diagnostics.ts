import { didYouMean } from "../../support/suggest.js";
import { type Code, SEVERITIES, type Severity } from "./codes.js";
import { MAX_DIAGNOSTICS_PER_CODE, MAX_SYNTAX_ERRORS } from "./limits.js";

/** A place in a module's file. Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** An error or warning about a MIB module. docs/reference/lint-codes.md lists the codes. */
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
const SHOWN_IF_TOO_MANY = 15;

/** A piece of the user's text, for a message. */
export function quoted(text: string): string {
  const shown = text.slice(0, LONGEST_QUOTE).replace(/\s+/g, " ");
  return `"${shown}${text.length > LONGEST_QUOTE ? "..." : ""}"`;
}

export const byPosition = (a: Position, b: Position): number =>
  a.line - b.line || a.column - b.column;

/** Collects the diagnostics of one module. */
export class DiagnosticList {
  readonly #file: string;
  readonly #list: Diagnostic[] = [];
  readonly #counts = new Map<Code, number>();
  #suggestions = 0;

  constructor(file: string) {
    this.#file = file;
  }

  add(code: Code, at: Position, message: string): void {
    const count = (this.#counts.get(code) ?? 0) + 1;
    this.#counts.set(code, count);
    if (count > MAX_DIAGNOSTICS_PER_CODE) return;
    const note = count < MAX_DIAGNOSTICS_PER_CODE ? "" : " (any more of these are not shown)";
    this.#list.push(this.#diagnostic(code, at, message + note));
  }

  /** Each suggestion reads all candidates, so a module gets only a few. */
  suggest(name: string, candidates: Iterable<string>): string {
    return this.#suggestions++ < MAX_SUGGESTIONS ? didYouMean(name, candidates) : "";
  }

  /** In the order of the file. If the text is too damaged, only the first few are returned. */
  sorted(): Diagnostic[] {
    const all = this.#list.toSorted(byPosition);
    const damage = this.#counts.get("syntax") ?? 0;
    if (damage <= MAX_SYNTAX_ERRORS) return all;
    const message = `the text is damaged in ${damage} places; fix the first ones, or find a better copy`;
    const summary = this.#diagnostic("too-many-diagnostics", all[SHOWN_IF_TOO_MANY]!, message);
    return [...all.slice(0, SHOWN_IF_TOO_MANY), summary];
  }

  #diagnostic(code: Code, { line, column }: Position, message: string): Diagnostic {
    return { file: this.#file, line, column, severity: SEVERITIES.get(code)!, code, message };
  }
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column, severity, code, message } = diagnostic;
  return `${file}:${line}:${column}: ${severity} ${code}: ${message}`;
}
