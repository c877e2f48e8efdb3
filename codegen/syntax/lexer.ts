import { quoted } from "../model/diagnostics.js";
import type { ReportDiagnostic } from "./ast.js";
import { endOfComment, endOfString } from "./free-text.js";
import { ANY_MACRO, CLAUSES, MACROS } from "./keywords.js";
import { Kind, Tokens } from "./tokens.js";

const RECENT_WORDS = 1024;
const BLANK = 32;
const DASH = 45;
const OTHER = 0;
const DIGIT = 1;
const LETTER = 2;
const JOINER = 3;
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/\d/.test(character)) return DIGIT;
  if (/[A-Za-z]/.test(character)) return LETTER;
  return /[_-]/.test(character) ? JOINER : OTHER;
});

const INVISIBLE = /[\s\x7F\u0085\u00AD\u200B-\u200F\u2060]/;
const ASSIGNMENT = /:[: ]{0,3}=+|::|=/y;
/** What a word processor makes of a hyphen, or of two. */
const TYPESET_DASH = /[\u2010-\u2015\u2212]/g;
/** Characters that the SMI forbids in names, but vendors use: `tx/rx`, `größe`. */
const FOREIGN_IN_WORD =
  /[/&+$#\u2010-\u2013](?=[A-Za-z\d])|[À-ÖØ-öø-ž\uFB00-\uFB06\uFFFD]|[\u00AD\u200B\u2060](?=[\w-])/y;
/** A PDF has one character for `fi` and its like, and hints of where a word may break. */
const LIGATURE = /[\uFB00-\uFB06]/g;
const BREAK_HINT = /[\u00AD\u200B\u2060]/g;
const FOREIGN_COMMENT = /\/[/*]|(?<!\S)#|(?<![\d.] ?)[\u2013-\u2015](?!\d)/y;
const BINARY = /'[^'\n]{0,2048}'[HhBb]?(?!\w)|'[\s\dA-Fa-f]*'[HhBb]/y;
const DASHES_IN_NAME = new RegExp(
  String.raw`--[\w-]{1,64}(?:\(\d+\)|[ \t]+(?:${ANY_MACRO}|\d+[ \t]*\}))`,
  "y",
);
const MACRO_END = /(?:^|\s)END\b/g;
const MORE_DEFINITIONS = new RegExp(
  String.raw`\s*(?:--.*\n\s*){0,200}[\w-]+\s+(?:${ANY_MACRO}|::=\s*(?!BEGIN)[A-Z])`,
  "y",
);
const BEGIN_OR_END = /\b(?:BEGIN|DEFINITIONS)\b|\n[ \t]{0,80}END\b/g;
const END_IN_SENTENCE = /(?<=[A-Za-z,] END)(?: [a-z]|[.,])/y;

/** Keywords of two words, by their spelling without separator or case. */
const COMPOUNDS = new Map(
  [...MACROS.keys(), ...CLAUSES, "OBJECT IDENTIFIER", "OCTET STRING", "BIT STRING"]
    .filter((keyword) => /[ -]/.test(keyword))
    .map((keyword) => [keyword.replace(/[ -]/, ""), keyword]),
);
const KEYWORDS = new Map([...COMPOUNDS.values()].map((keyword) => [keyword, keyword]));
const FIRST_HALVES = /^(?:OBJECT|OCTET|BIT|NOTIFICATION|TRAP|MAX|[Oo]bject|[Oo]ctet)$/;

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** Makes the tokens of the module that starts at an offset. */
export class Lexer {
  readonly tokens: Tokens;
  readonly text: string;
  readonly #typed: string | undefined;
  readonly #report: ReportDiagnostic;
  readonly #recentWords = Array<string>(RECENT_WORDS).fill("");
  #at: number;
  #lineEnd = -1;
  #laterEnd = -1;
  /** False once a search for the end of a `/*` has failed, so that it is not repeated. */
  #mayCloseBlock = true;

  /** `text` is `typed` after `toPlainPunctuation`. */
  constructor(text: string, typed: string, start: number, report: ReportDiagnostic) {
    this.#typed = typed === text ? undefined : typed;
    this.tokens = new Tokens(text.length);
    this.text = text;
    this.#at = start;
    this.#report = report;
  }

  /** Reads on until there are `count` tokens in all, or the module ends. */
  runTo(count: number): void {
    const text = this.text;
    let at = this.#at;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code <= BLANK) at++;
      else if (this.tokens.count >= count) break;
      else if (code === DASH) at = this.#dash(at);
      else at = code < 128 && CLASSES[code] !== OTHER ? this.#word(at) : this.#symbol(at);
    }
    this.#at = at;
  }

  #push(kind: Kind, text: string, start: number): number {
    this.tokens.push(kind, text, start);
    if (this.#typed !== undefined && kind !== Kind.Text) this.#checkTyping(start, text.length);
    return start + text.length;
  }

  #checkTyping(start: number, length: number): void {
    const [typed, meant] = [
      this.#typed!.slice(start, start + length),
      this.text.slice(start, start + length),
    ];
    if (typed !== meant)
      this.#report(
        "lexical",
        start,
        `${quoted(typed)} is typeset; it is taken as ${quoted(meant)}`,
      );
  }

  #previous(): string {
    return this.tokens.text(this.tokens.count - 1);
  }

  #dash(at: number): number {
    const text = this.text;
    const next = text.charCodeAt(at + 1);
    if (CLASSES[next] === DIGIT) return this.#word(at);
    if (next !== DASH) return this.#push(Kind.Symbol, "-", at);
    if (this.#typed !== undefined) this.#checkTyping(at, "--".length);
    return endOfComment(text, at, this.#endOfLine(at), this.#previous(), this.#report);
  }

  #endOfLine(at: number): number {
    if (this.#lineEnd < at) this.#lineEnd = this.text.indexOf("\n", at);
    if (this.#lineEnd < 0) this.#lineEnd = this.text.length;
    return this.#lineEnd;
  }

  #symbol(at: number): number {
    const text = this.text;
    const symbol = text[at]!;
    switch (symbol) {
      case '"':
      case "“":
      case "”": {
        const end = endOfString(text, at, this.#report);
        this.#push(Kind.Text, (this.#typed ?? text).slice(at, end), at);
        return text[end] === '"' || text[end] === "”" ? end + 1 : end;
      }
      case "'": {
        const literal = matchAt(BINARY, text, at);
        return this.#push(literal ? Kind.Binary : Kind.Symbol, literal ?? symbol, at);
      }
      case ":":
      case "=":
        return this.#assignment(at);
      case ".":
        return this.#push(Kind.Symbol, text[at + 1] === "." ? ".." : ".", at);
      case "}":
      case ";":
      case "{":
      case "(":
      case ")":
      case ",":
        return this.#push(Kind.Symbol, symbol, at);
      default:
        return this.#foreignComment(at) ?? this.#rareSymbol(symbol, at);
    }
  }

  /** The offset after a comment in the manner of C or a shell, or with typeset dashes. */
  #foreignComment(at: number): number | undefined {
    const text = this.text;
    const opener = matchAt(FOREIGN_COMMENT, text, at);
    if (opener === undefined) return undefined;
    const close = opener === "/*" && this.#mayCloseBlock ? text.indexOf("*/", at + 2) : -1;
    if (opener === "/*" && close < 0) this.#mayCloseBlock = false;
    this.#report("lexical", at, `a comment starts with "--"; ${quoted(opener)} is taken as that`);
    return close < 0 ? this.#endOfLine(at) : close + 2;
  }

  #rareSymbol(symbol: string, at: number): number {
    if (symbol >= "\uFB00" && symbol <= "\uFB06") return this.#word(at);
    if (symbol > "~" && INVISIBLE.test(symbol)) return at + 1;
    const meant = symbol === "…" ? ".." : symbol.normalize("NFKC").replace(TYPESET_DASH, "-");
    const isMeant = meant !== symbol && /^(?:[{}(),;|-]|\.\.)$/.test(meant);
    if (isMeant) this.#report("lexical", at, `${quoted(symbol)} is taken as "${meant}"`);
    this.#push(Kind.Symbol, isMeant ? meant : symbol, at);
    return at + 1;
  }

  #assignment(at: number): number {
    if (this.text.startsWith("::=", at) && this.text[at + 3] !== "=")
      return this.#push(Kind.Symbol, "::=", at);
    const written = matchAt(ASSIGNMENT, this.text, at) ?? ":";
    const value = written === "=" ? /^\s*[{A-Z]/ : /^\s*[{A-Z\d]/;
    const isMeant = written !== ":" && value.test(this.text.slice(at + written.length, at + 20));
    if (!isMeant || this.#previous() === "{") return this.#push(Kind.Symbol, written, at);
    this.#report("lexical", at, `${quoted(written)} is taken as "::="`);
    this.#push(Kind.Symbol, "::=", at);
    return at + written.length;
  }

  #word(start: number): number {
    const text = this.text;
    let end = text.charCodeAt(start) === DASH ? start + 1 : start;
    let seen = 0;
    let hash = 0;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      const type = code < 128 ? CLASSES[code]! : OTHER;
      if (type === OTHER) {
        const mayGoOn = code > 127 || (code > BLANK && "/&+$#".includes(text[end]!));
        if (
          !mayGoOn ||
          !(end === start || seen & (1 << LETTER)) ||
          !matchAt(FOREIGN_IN_WORD, text, end)
        )
          break;
      }
      if (code === DASH && text.charCodeAt(end + 1) === DASH) {
        if (seen === 1 << DIGIT || !matchAt(DASHES_IN_NAME, text, end)) break;
      }
      seen |= 1 << type;
      hash = (hash * 31 + code) & (RECENT_WORDS - 1);
    }
    const word = this.#slice(start, end, hash);
    if (seen === 1 << DIGIT) return this.#push(Kind.Number, word, start);
    if (seen & (1 << OTHER)) return this.#foreignWord(word, start);
    if (word === "END" || word === "MACRO" || word === "DEFINITIONS") {
      return this.#boundary(word, start, end);
    }
    if (this.#joinToPrevious(word)) return end;
    const meant = seen & (1 << JOINER) ? this.#correctKeyword(word, start) : word;
    this.#push(Kind.Word, meant, start);
    return end;
  }

  /** Most words repeat. Using one string for them saves copying and hashing it each time. */
  #slice(start: number, end: number, hash: number): string {
    const recent = this.#recentWords[hash]!;
    if (recent.length === end - start && this.text.startsWith(recent, start)) return recent;
    return (this.#recentWords[hash] = this.text.slice(start, end));
  }

  #foreignWord(word: string, start: number): number {
    const meant = word
      .replace(TYPESET_DASH, "-")
      .replace(BREAK_HINT, "")
      .replace(LIGATURE, (letters) => letters.normalize("NFKC"));
    if (meant !== word)
      this.#report("lexical", start, `${quoted(word)} is typeset; it is taken as ${quoted(meant)}`);
    this.#push(Kind.Word, meant, start);
    return start + word.length;
  }

  /** A word that may end the module, or that starts a macro's body, which is skipped. */
  #boundary(word: string, start: number, end: number): number {
    const text = this.text;
    const tokens = this.tokens;
    const after = text.slice(end, end + 80).trimStart();
    if (word === "MACRO" && after.startsWith("::=")) {
      this.#push(Kind.Word, word, start);
      return matchAt(MACRO_END, text, end) ? MACRO_END.lastIndex : text.length;
    }
    if (word === "END" && !after.startsWith("(") && !matchAt(END_IN_SENTENCE, text, end)) {
      if (matchAt(MORE_DEFINITIONS, text, end) || this.#endsLater(end)) {
        this.#report("syntax", start, "definitions follow this END, so it is ignored");
        return end;
      }
      [tokens.end, tokens.closed] = [end, true];
      return text.length;
    }
    if (word === "DEFINITIONS" && after.startsWith("::=") && tokens.count > 0) {
      tokens.end = tokens.pop();
      return text.length;
    }
    return this.#push(Kind.Word, word, start);
  }

  /** Whether more definitions and another END follow, with no module or macro of their own. */
  #endsLater(from: number): boolean {
    if (from < this.#laterEnd) return true;
    if (matchAt(BEGIN_OR_END, this.text, from)?.trim() !== "END") return false;
    const end = BEGIN_OR_END.lastIndex;
    if (this.text.slice(from, end).replace(/--.*/g, "").includes("::=")) this.#laterEnd = end;
    return from < this.#laterEnd;
  }

  /** Makes one token of `OBJECT IDENTIFIER` and its like. */
  #joinToPrevious(word: string): boolean {
    const { length } = word;
    if (length !== 4 && length !== 6 && length !== 10) return false;
    const previous = this.#previous();
    if (previous.length < 3 || !FIRST_HALVES.test(previous)) return false;
    // In a compliance statement, OBJECT may stand before an object named `type`.
    if (previous === "OBJECT" && word === "type") return false;
    const keyword = COMPOUNDS.get((previous + word).toUpperCase());
    if (!keyword) return false;
    const start = this.tokens.pop();
    this.#push(Kind.Word, keyword, start);
    this.#checkSpelling(`${previous} ${word}`, keyword, start);
    return true;
  }

  #correctKeyword(word: string, start: number): string {
    if (word.length > 20) return word;
    // The keyword itself is returned, as it compares faster than a slice of the file.
    const exact = KEYWORDS.get(word);
    if (exact) return exact;
    // In lower case it is a name, unless it follows one.
    if (
      word >= "a" &&
      (this.tokens.kind(this.tokens.count - 1) !== Kind.Word || CLAUSES.has(this.#previous()))
    ) {
      return word;
    }
    const keyword = COMPOUNDS.get(word.replace(/[_-]/, "").toUpperCase()) ?? word;
    this.#checkSpelling(word, keyword, start);
    return keyword;
  }

  #checkSpelling(written: string, keyword: string, at: number): void {
    if (written === keyword) return;
    this.#report("keyword-spelling", at, `${quoted(written)} is taken as ${keyword}`);
  }
}
