// A settings file's text as a YAML document. No message here quotes it: any line may hold a secret.
import {
  type Document,
  type ErrorCode,
  isPair,
  isScalar,
  LineCounter,
  parseDocument,
  type Scalar,
  visit,
  type YAMLMap,
} from "yaml";
import { InputError, messageOf, placed } from "../errors.js";
import { oneLine } from "../one-line.js";
import { blankJsonComments } from "./json-comments.js";
import { traceInLine, traceInSecret } from "./typeset.js";
import { expandVariables, maskVariables, unmaskVariables } from "./variables.js";

const SYNTAX_ADVICE: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: "between double quotes, a backslash is written twice",
  BAD_SCALAR_START: "a value that starts with @, % or ` needs quotes",
  BLOCK_IN_FLOW: "a comma may be missing",
  MULTILINE_IMPLICIT_KEY: "a line is not of the form `key: value`",
  TAB_AS_INDENT: "indent with spaces",
  TAG_RESOLVE_FAILED: "a value that starts with ! needs quotes",
  UNEXPECTED_TOKEN: "a value that starts with a bracket or a brace may need quotes",
};

/** The ends of the paths of values that a manager must type alike. */
const MATCHED = /(^|\.)(community|password|user|context|(communities|users|user)\.name)$/i;

export class Source {
  readonly document: Document;
  readonly #lines = new LineCounter();

  constructor(
    private readonly file: string,
    private readonly text: string,
  ) {
    this.document = parseDocument(maskVariables(blankJsonComments(withoutEndMarks(text), file)), {
      lineCounter: this.#lines,
      prettyErrors: false,
      merge: true,
      uniqueKeys: false, // The library compares every key with every other.
      logLevel: "silent",
    });
    const [broken] = [...this.document.errors, ...this.document.warnings];
    if (broken) throw this.#syntaxError(broken.code, broken.pos[0]);
    const anchors = new Set<string | undefined>();
    visit(this.document, {
      Map: (_, map) => {
        anchors.add(map.anchor);
        this.#refuseRepeatedKeys(map);
      },
      Seq: (_, { anchor }) => void anchors.add(anchor),
      Scalar: (role, node, holders) => {
        anchors.add(node.anchor);
        this.#settle(node, role === "value" ? holders : []);
      },
      Alias: (_, { source, range }) => {
        if (anchors.has(source)) return;
        throw new InputError(`${this.placeAt(range?.[0])}: a value starts with *: quote it`);
      },
    });
  }

  placeAt(offset = 0): string {
    return `${this.file}:${Math.max(this.#lines.linePos(offset).line, 1)}`;
  }

  /** To end a message with, if the line has something that does not show or looks right. */
  hintAt(offset = 0): string {
    const { lineStarts } = this.#lines;
    const { line } = this.#lines.linePos(offset);
    const trace = traceInLine(this.text.slice(lineStarts[line - 1], lineStarts[line]));
    return trace ? ` (the line has ${trace}, as pasted text may)` : "";
  }

  content(): unknown {
    try {
      return this.document.toJS() ?? {};
    } catch (cause) {
      throw new InputError(`${this.file}: ${messageOf(cause)}`);
    }
  }

  #syntaxError(code: ErrorCode, offset: number | undefined): InputError {
    const named = [code.toLowerCase().replaceAll("_", " "), SYNTAX_ADVICE[code]];
    let reason = named.filter(Boolean).join(": ");
    if (/^```/m.test(this.text)) reason = "it has the ``` lines of a page that it was pasted from";
    if (this.text.includes("\u00A0")) {
      reason = "it has no-break spaces, as text pasted from a web page may";
    }
    const hint = reason.startsWith("it has") ? "" : this.hintAt(offset);
    return new InputError(
      `${this.placeAt(offset)}: this is not valid YAML or JSON (${reason})${hint}`,
    );
  }

  #refuseRepeatedKeys({ items }: YAMLMap): void {
    const seen = new Set<unknown>();
    for (const { key } of items) {
      if (!isScalar(key)) continue;
      if (seen.has(key.value)) throw this.#syntaxError("DUPLICATE_KEY", key.range?.[0]);
      seen.add(key.value);
    }
  }

  /** Puts the variables' values in, and refuses text that is not what it seems. */
  #settle(node: Scalar, holders: readonly unknown[]): void {
    if (typeof node.value !== "string") return;
    try {
      const typed = unmaskVariables(node.value);
      const value = (node.value = expandVariables(typed));
      const trace = traceInSecret(value);
      if (!trace || !MATCHED.test(keysOf(holders).join("."))) return;
      const isSpeltOut = node.type === "QUOTE_DOUBLE" && /\\[uxn_]/.test(this.#textOf(node));
      if (isSpeltOut) return;
      throw new InputError(
        `the value has ${trace}, which a manager would have to send too. Type it again, or if ` +
          `that is meant, spell it out in straight quotes, as in "\\u00a0"`,
      );
    } catch (error) {
      const fault = error instanceof InputError ? new InputError(oneLine(error.message)) : error;
      throw placed(this.placeAt(node.range?.[0]), fault);
    }
  }

  #textOf({ range }: Scalar): string {
    return this.text.slice(range?.[0], range?.[1]);
  }
}

function keysOf(holders: readonly unknown[]): string[] {
  return holders.filter(isPair).map(({ key }) => (isScalar(key) ? String(key.value) : ""));
}

/** A last `---` would begin a second document, and DOS ends a file with Ctrl-Z. */
function withoutEndMarks(text: string): string {
  const trimmed = text.trimEnd();
  const mark = ["\n---", "\x1a"].find((each) => trimmed.endsWith(each));
  return mark ? `${trimmed.slice(0, -mark.length)}\n` : text;
}
