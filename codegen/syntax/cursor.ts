import { quoted } from "../model/diagnostics.js";
import type { Detail, Name, ReportDiagnostic } from "./ast.js";
import { CLAUSES, MACROS } from "./keywords.js";
import type { Lexer } from "./lexer.js";
import type { Source } from "./source.js";
import { Kind, LOOKAHEAD, type Tokens } from "./tokens.js";

/** The parser's position in a module's tokens, with helpers for error recovery. */
export class Cursor {
  readonly report: ReportDiagnostic;
  readonly detail: Detail;
  readonly #source: Source;
  readonly #lexer: Lexer;
  readonly #tokens: Tokens;
  #index = 0;

  constructor(source: Source, lexer: Lexer, report: ReportDiagnostic, detail: Detail) {
    this.#source = source;
    this.#lexer = lexer;
    this.#tokens = lexer.tokens;
    this.report = report;
    this.detail = detail;
    lexer.runTo(3 * LOOKAHEAD);
  }

  text(ahead = 0): string {
    return this.#tokens.text(this.#index + ahead);
  }

  kind(ahead = 0): Kind {
    return this.#tokens.kind(this.#index + ahead);
  }

  at(ahead = 0): number {
    return this.#tokens.start(this.#index + ahead);
  }

  #step(): void {
    if (++this.#index % LOOKAHEAD === 0) this.#lexer.runTo(this.#index + 3 * LOOKAHEAD);
  }

  next(): string {
    const text = this.text();
    this.#step();
    return text;
  }

  take(text: string): boolean {
    if (this.text() !== text) return false;
    this.#step();
    return true;
  }

  name(): Name {
    const at = this.at();
    return { name: this.next(), at };
  }

  /** The file's text from an offset up to this token. */
  textSince(offset: number): string {
    return this.#lexer.text.slice(offset, this.at()).trim();
  }

  startsLine(ahead = 0): boolean {
    if (this.#index + ahead === 0) return true;
    return this.#source.lineOf(this.at(ahead)) !== this.#source.lineOf(this.at(ahead - 1));
  }

  /** Takes a closing bracket, or reports that it is missing and carries on as if it were not. */
  close(bracket: string): void {
    if (!this.take(bracket))
      this.report("syntax", this.at(), `"${bracket}" is missing before ${this.#shown()}`);
  }

  expected(what: string): void {
    this.report("syntax", this.at(), `expected ${what}, but found ${this.#shown()}`);
  }

  #shown(): string {
    if (this.kind() === Kind.End) return "the end of the module";
    return this.kind() === Kind.Text ? "a string" : quoted(this.text());
  }

  atDefinition(): boolean {
    if (this.kind() !== Kind.Word) return false;
    const second = this.text(1);
    if (this.kind(1) === Kind.Symbol) {
      const isType = second === "::=" && (this.kind(2) === Kind.Word || this.text(2) === "[");
      return isType && !CLAUSES.has(this.text());
    }
    if (second === "OBJECT IDENTIFIER") return this.text(2) === "::=" && !CLAUSES.has(this.text());
    return second === "MACRO" || (second !== "TEXTUAL-CONVENTION" && MACROS.has(second));
  }

  /** Whether a line starts with a name, a macro and a clause, which can be nothing but a definition. */
  atCertainDefinition(): boolean {
    const macro = this.text(1);
    const goesOn =
      macro === "OBJECT IDENTIFIER"
        ? this.text(2) === "::="
        : MACROS.has(macro) && CLAUSES.has(this.text(2));
    return goesOn && this.startsLine();
  }

  /** Whether no list or value can go on here: at a clause, at `::=`, or at the next definition. */
  atBoundary(): boolean {
    const kind = this.kind();
    if (kind !== Kind.Word) return kind === Kind.End || this.text() === "::=";
    return this.text(1) !== "(" && (CLAUSES.has(this.text()) || this.atDefinition());
  }

  /** Skips one token or more, with one diagnostic for them all. */
  skipUntil(isDone: () => boolean, expected: string): void {
    const [at, first, shown] = [this.at(), this.text(), this.#shown()];
    const start = this.#index;
    do this.#step();
    while (this.kind() !== Kind.End && !isDone());
    if (this.#index === start + 1 && (first === "," || first === ";")) {
      this.report(first === "," ? "comma" : "semicolon", at, `this "${first}" is ignored`);
      return;
    }
    const lastLine = this.#source.lineOf(this.at(-1));
    const extent = lastLine > this.#source.lineOf(at) ? `the text up to line ${lastLine}` : "it";
    this.report("syntax", at, `expected ${expected}, but found ${shown}; ${extent} is skipped`);
  }

  /** Reads `{ a, b }`, even with missing or extra commas and braces. */
  list<Item>(what: string, startsItem: () => boolean, readItem: () => Item | undefined): Item[] {
    const items: Item[] = [];
    const isBraced = this.take("{");
    if (!isBraced) this.expected('"{"');
    const closer = !isBraced && this.take("(") ? ")" : "}";
    const isOver = () => this.text() === "}" || this.text() === closer || this.atBoundary();
    let comma: number | undefined;
    while (!isOver()) {
      if (this.text() === "," && comma === undefined && items.length > 0) {
        comma = this.at();
        this.#step();
      } else if (startsItem()) {
        if (items.length > 0 && comma === undefined) {
          this.report("comma", this.at(), `a comma is missing before ${this.#shown()}`);
        }
        const item = readItem();
        if (item !== undefined) items.push(item);
        comma = undefined;
      } else {
        this.skipUntil(() => isOver() || this.text() === "," || startsItem(), what);
      }
    }
    if (comma !== undefined)
      this.report("comma", comma, "a list cannot end in a comma; it is ignored");
    if (isBraced) this.close("}");
    else if (!this.take(closer)) this.take("}");
    return items;
  }
}
