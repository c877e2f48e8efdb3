// Parses a settings file as YAML. No message here quotes the file: any line may hold a secret.
import {
  type Document,
  type ErrorCode,
  isPair,
  isScalar,
  LineCounter,
  parseDocument,
  type Node,
  Scalar,
  visit,
  type YAMLMap,
} from "yaml";
import { InputError, messageOf } from "../errors.js";
import { oneLine } from "../one-line.js";
import { blankJsonComments } from "./json-comments.js";
import { pasteDamageInLine, pasteDamageInSecret } from "./paste-damage.js";
import { expandVariables, maskVariables, unmaskVariables } from "./variables.js";
import { WrittenScalar } from "./written-scalar.js";

const SYNTAX_ADVICE: Partial<Record<ErrorCode, string>> = {
  BAD_ALIAS: "a value that starts with & or * needs quotes",
  BAD_DQ_ESCAPE: "between double quotes, a backslash is written twice",
  BAD_SCALAR_START: "a value that starts with @, % or ` needs quotes",
  BLOCK_IN_FLOW: "a comma may be missing",
  MISSING_CHAR: "a quote, bracket or comma is missing, or a value that has # needs quotes",
  MULTILINE_IMPLICIT_KEY: "a line is not of the form `key: value`",
  TAB_AS_INDENT: "indent with spaces",
  TAG_RESOLVE_FAILED: "a value that starts with ! needs quotes",
  UNEXPECTED_TOKEN: "a value that starts with a bracket or a brace may need quotes",
};

/** The paths of values that a manager must send exactly. */
const CREDENTIAL_PATH = /(^|\.)(community|password|user|context|(communities|users|user)\.name)$/i;

/** A parsed file. The constructor refuses YAML that would not mean what it seems to. */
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
    this.#checkAnchorsAndTags();
    visit(this.document, {
      Map: (_, map) => this.#normalizeKeys(map),
      Scalar: (role, node, holders) => {
        if (role !== "key") this.#readValue(node, keysOf(holders));
      },
    });
  }

  placeAt(offset = 0): string {
    return `${this.file}:${Math.max(this.#lines.linePos(offset).line, 1)}`;
  }

  /** Text to add to a message if the line has a character that is invisible or looks like another. */
  hintAt(offset = 0): string {
    const { lineStarts } = this.#lines;
    const { line } = this.#lines.linePos(offset);
    const damage = pasteDamageInLine(this.text.slice(lineStarts[line - 1], lineStarts[line]));
    return damage ? ` (the line has ${damage}, as pasted text may)` : "";
  }

  /** The data, with a `WrittenScalar` for each value. */
  content(): unknown {
    try {
      const content: unknown = this.document.toJS();
      return (content instanceof WrittenScalar ? content.value : content) ?? {};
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

  readonly #errorAt = (offset: number | undefined, message: string): InputError =>
    new InputError(`${this.placeAt(offset)}: ${message}`);

  /** YAML takes a first word that starts with `&`, `*` or `!` out of the value. */
  #checkAnchorsAndTags(): void {
    const refusal = ({ range }: Node, mark: string): InputError =>
      this.#errorAt(range?.[0], `a value starts with ${mark}: quote it`);
    const anchors = new Map<string, Node>();
    const unused = new Set<Node>();
    visit(this.document, {
      Value: (_, node) => {
        if (node.tag) throw refusal(node, "!");
        if (!node.anchor) return;
        anchors.set(node.anchor, node);
        // An unused anchor on a list or a mapping takes nothing away from it.
        if (isScalar(node)) unused.add(node);
      },
      Alias: (_, alias, holders) => {
        const target = anchors.get(alias.source);
        if (!target) throw refusal(alias, "*");
        if (holders.includes(target))
          throw this.#errorAt(alias.range?.[0], "an alias is inside its own anchor");
        unused.delete(target);
      },
    });
    const [first] = unused;
    if (first) throw refusal(first, "&");
  }

  /** Makes each key the text that was typed, so that the OID `1.10` does not become 1.1. */
  #normalizeKeys({ items }: YAMLMap): void {
    const seen = new Set<unknown>();
    for (const pair of items) {
      const { key } = pair;
      if (!isScalar(key))
        throw this.#errorAt(
          (key as Node | null)?.range?.[0],
          "a key or a value starts with a bracket, a brace or *: quote it",
        );
      if (typeof key.value !== "symbol") key.value = this.#expand(key.source ?? "", key);
      if (seen.has(key.value)) throw this.#syntaxError("DUPLICATE_KEY", key.range?.[0]);
      seen.add(key.value);
      // `{ key }` is the same as `{ key: }`.
      pair.value ??= Object.assign(new Scalar(null), { range: key.range });
    }
  }

  #readValue(node: Scalar, keys: readonly string[]): void {
    if (typeof node.value === "string") {
      if (node.value === "" && node.type?.startsWith("BLOCK"))
        throw this.#errorAt(node.range?.[0], "a value starts with | or >: quote it");
      node.value = this.#expand(node.value, node);
      if (CREDENTIAL_PATH.test(keys.join("."))) this.#checkCredential(node as Scalar<string>);
    }
    const context = { fileText: this.text, key: keys.at(-1) ?? "", errorAt: this.#errorAt };
    node.value = new WrittenScalar(node, context);
  }

  #expand(text: string, { range }: Scalar): string {
    try {
      return expandVariables(unmaskVariables(text));
    } catch (error) {
      throw error instanceof InputError ? this.#errorAt(range?.[0], oneLine(error.message)) : error;
    }
  }

  #checkCredential(node: Scalar<string>): void {
    const written = this.#textOf(node);
    if (node.type === "PLAIN" && written.includes("\n")) {
      const message =
        "the value goes on in the next line: check that line's indentation, or quote the value";
      throw this.#errorAt(node.range?.[0], message);
    }
    const damage = pasteDamageInSecret(node.value);
    const isEscaped = node.type === "QUOTE_DOUBLE" && /\\[uxn_]/.test(written);
    if (!damage || isEscaped) return;
    throw this.#errorAt(
      node.range?.[0],
      `the value has ${damage}, which a manager would have to send too. Type it again, or if ` +
        `it is meant, write it as an escape in straight quotes, as in "\\u00a0"`,
    );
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
