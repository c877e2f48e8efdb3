import { quoted } from "../diagnostics.js";
import type { Name, Report } from "./ast.js";
import { CLAUSES, MACROS } from "./keywords.js";
import { Kind, type Tokens } from "./lexer.js";
import type { Source } from "./source.js";

/** The parser's place among a module's tokens, and its ways of finding its feet again. */
export class Cursor {
  readonly report: Report;
  /** Whether descriptions are kept. */
  readonly prose: boolean;
  readonly #source: Source;
  readonly #tokens: Tokens;
  #index = 0;

  constructor(source: Source, tokens: Tokens, report: Report, prose: boolean) {
    this.#source = source;
    this.#tokens = tokens;
    this.report = report;
    this.prose = prose;
  }

  text(ahead = 0): string {
    const { texts } = this.#tokens;
    return this.#index + ahead < texts.length ? texts[this.#index + ahead]! : "";
  }

  kind(ahead = 0): Kind {
    const { kinds } = this.#tokens;
    return this.#index + ahead < kinds.length ? kinds[this.#index + ahead]! : Kind.End;
  }

  at(ahead = 0): number {
    const { starts, end } = this.#tokens;
    return this.#index + ahead < starts.length ? starts[this.#index + ahead]! : end;
  }

  next(): string {
    const text = this.text();
    this.#index++;
    return text;
  }

  take(text: string): boolean {
    if (this.text() !== text) return false;
    this.#index++;
    return true;
  }

  name(): Name {
    const at = this.at();
    return { name: this.next(), at };
  }

  /** The file's text from an offset up to this token. */
  textSince(offset: number): string {
    return this.#source.text.slice(offset, this.at()).trim();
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
    do this.#index++;
    while (this.kind() !== Kind.End && !isDone());
    if (this.#index === start + 1 && (first === "," || first === ";")) {
      this.report(first === "," ? "comma" : "semicolon", at, `this "${first}" is ignored`);
      return;
    }
    const lastLine = this.#source.lineOf(this.at(-1));
    const extent = lastLine > this.#source.lineOf(at) ? `the text up to line ${lastLine}` : "it";
    this.report("syntax", at, `expected ${expected}, but found ${shown}; ${extent} is skipped`);
  }

  /** Reads `{ a, b }`, whatever became of its commas and braces. */
  list<Item>(what: string, startsItem: () => boolean, readItem: () => Item | undefined): Item[] {
    const items: Item[] = [];
    const isBraced = this.take("{");
    if (!isBraced) this.expected('"{"');
    const isOver = () => this.text() === "}" || this.atBoundary();
    let comma: number | undefined;
    while (!isOver()) {
      if (this.text() === "," && comma === undefined && items.length > 0) {
        comma = this.at();
        this.#index++;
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
    else this.take("}");
    return items;
  }
}
