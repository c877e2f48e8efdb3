// Settings from a YAML or JSON file, with the line of each fault.
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
} from "yaml";
import type { z } from "zod";
import { InputError, messageOf } from "./errors.js";
import { checkSettings, type Fault, faultsError, type Path } from "./settings.js";
import { decodeText, readUserFile } from "./text.js";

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
  const text = decodeText(readUserFile(file, MAX_SETTINGS_BYTES));
  const document = parseDocument(protectVariables(text), {
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: "silent",
  });
  const [broken] = [...document.errors, ...document.warnings];
  if (broken) {
    const reason = text.includes("\u00A0")
      ? "it has no-break spaces, as text pasted from a web page may"
      : broken.code.toLowerCase().replaceAll("_", " ");
    throw new InputError(`${placeAt(broken.pos[0])}: this is not valid YAML or JSON (${reason})`);
  }
  expandVariables(document, placeAt);

  for (;;) {
    const input = contentOf(document, file);
    const result = checkSettings(schema, input);
    if ("value" in result) return { input: input as z.input<Schema>, value: result.value };
    if (result.faults.filter((fault) => retype(document, fault)).length > 0) continue;
    throw faultsError(result.faults, (path) => placeAt(locate(document, path).offset));
  }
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
