// Settings from a YAML or JSON file, with the line of each fault.
import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from "yaml";
import type { z } from "zod";
import { InputError, messageOf } from "./errors.js";
import { checkSettings, type Fault, faultsError, type Path } from "./settings.js";
import { decodeText, isEncodingGuessed, looksGarbled, readUserFile } from "./text.js";

export const MAX_SETTINGS_BYTES = 4 * 1024 * 1024;

/**
 * Returns what the file says, once it has passed the schema. `${NAME}` in a string takes that
 * environment variable, and `$${NAME}` stays as `${NAME}`.
 */
export function readSettingsFile<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
): { input: z.input<Schema>; value: z.output<Schema> } {
  const lineCounter = new LineCounter();
  const placeAt = (offset = 0): string =>
    `${file}:${Math.max(lineCounter.linePos(offset).line, 1)}`;
  // Without prettyErrors, since those quote the line, and it may hold a secret.
  const bytes = readUserFile(file, MAX_SETTINGS_BYTES);
  const text = decodeText(bytes);
  const document = parseDocument(protectVariables(text), {
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: "silent",
  });
  const [broken] = [...document.errors, ...document.warnings];
  if (broken) {
    const reason = reasonFor(broken, text);
    throw new InputError(`${placeAt(broken.pos[0])}: this is not valid YAML or JSON (${reason})`);
  }
  if (isEncodingGuessed(bytes)) refuseGarbledText(document, placeAt);
  expandVariables(document, placeAt);

  for (;;) {
    const input = contentOf(document, file);
    const result = checkSettings(schema, input);
    if ("value" in result) return { input: input as z.input<Schema>, value: result.value };
    if (result.faults.filter((fault) => retype(document, fault)).length > 0) continue;
    throw faultsError(result.faults, (path) => placeAt(locate(document, path).offset));
  }
}

const SYNTAX_ADVICE: Partial<Record<ErrorCode, string>> = {
  BLOCK_IN_FLOW: "a comma may be missing",
  MULTILINE_IMPLICIT_KEY: "a line is not of the form `key: value`",
  UNEXPECTED_TOKEN: "a value that starts with a bracket or a brace may need quotes",
};

function reasonFor({ code }: YAMLError, text: string): string {
  if (text.includes("\u00A0")) return "it has no-break spaces, as text pasted from a web page may";
  if (/^```/m.test(text)) return "it has the ``` lines of a page that it was pasted from";
  return [code.toLowerCase().replaceAll("_", " "), SYNTAX_ADVICE[code]].filter(Boolean).join(": ");
}

/** A value may be a password, so it is never guessed at. A comment does no harm. */
function refuseGarbledText(document: Document, placeAt: (offset?: number) => string): void {
  visit(document, {
    Scalar(_, { value, range }) {
      if (typeof value !== "string" || !looksGarbled(value)) return;
      const place = placeAt(range?.[0]);
      throw new InputError(`${place}: the encoding of this text cannot be told: save it as UTF-8`);
    },
  });
}

// Private-use characters stand in for a variable's braces, which would end a `{ flow: mapping }`.
const [OPEN, CLOSE] = ["\uE000", "\uE001"];
const VARIABLE = new RegExp(`(\\$?)\\$${OPEN}(\\w+)${CLOSE}`, "g");

function protectVariables(text: string): string {
  return text.replace(/\$\{(\w+)\}/g, (_, name: string) => `$${OPEN}${name}${CLOSE}`);
}

function expandVariables(document: Document, placeAt: (offset?: number) => string): void {
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value !== "string") return;
      node.value = node.value.replace(VARIABLE, (_match, escape: string, name: string) => {
        const value = escape ? `\${${name}}` : process.env[name];
        if (value !== undefined) return value;
        throw new InputError(
          `${placeAt(node.range?.[0])}: the environment variable ${name} is not set`,
        );
      });
    },
  });
}

function contentOf(document: Document, file: string): unknown {
  try {
    return document.toJS() ?? {};
  } catch (cause) {
    // An unquoted secret that starts with * is an alias, so the alias is not named.
    const reason = /unresolved/i.test(messageOf(cause))
      ? "a value starts with *: quote it"
      : messageOf(cause);
    throw new InputError(`${file}: ${reason}`);
  }
}

const retyped = new WeakSet<object>();

/**
 * YAML reads `12345678` as a number and a variable as text. Where the schema wants the other type,
 * this takes the value as it was typed. Returns whether it changed anything.
 */
function retype(document: Document, { path, expected }: Fault): boolean {
  const { node } = locate(document, path);
  if (!isScalar(node) || node.value === null || retyped.has(node)) return false;
  const text = typeof node.value === "string" ? node.value : node.source;
  if (text === undefined) return false;
  if (expected === "string") node.value = text;
  else if ((expected === "number" || expected === "int") && /^-?\d+(\.\d+)?$/.test(text))
    node.value = Number(text);
  else if (expected === "boolean" && /^(true|false)$/i.test(text)) node.value = /^t/i.test(text);
  else return false;
  retyped.add(node);
  return true;
}

/** The node at a path if there is one, and the offset of the nearest key or item. */
function locate(document: Document, path: Path): { node: unknown; offset: number | undefined } {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0];
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair ? pair.key : node;
    if (isNode(start)) offset = start.range?.[0];
    if (isAlias(node)) node = node.resolve(document);
  }
  return { node, offset };
}
