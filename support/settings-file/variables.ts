// `${NAME}` and its forms with a default, as in Docker Compose.
import { InputError } from "../errors.js";

const MAX_NESTING = 16;
/** What would end a value in YAML. Each is masked by one of Unicode's noncharacters. */
const STRUCTURE = "{}[],:#";
const FIRST_MASK = 0xfdd0;

const FORM = /^(\w+)(?:(:?)([-?+])(.*))?$/s;
const ESCAPE = "for literal text, write $${ for ${";

/** Where each outermost `${…}` starts and ends. A variable never spans lines. */
function variablesIn(text: string): [start: number, end: number][] {
  const found: [number, number][] = [];
  const open: (number | undefined)[] = [];
  for (const { 0: token, index } of text.matchAll(/\$\{\w+(?=[-?+:}])|[{}\n]/g)) {
    if (token === "\n") open.length = 0;
    else if (token !== "}") open.push(token === "{" ? undefined : index);
    else {
      const start = open.pop();
      if (start === undefined) continue;
      while ((found.at(-1)?.[0] ?? -1) > start) found.pop();
      found.push([start, index + 1]);
    }
  }
  return found;
}

function replaceVariables(
  text: string,
  replace: (variable: string, before: string) => string,
  between = (other: string): string => other,
): string {
  let [result, from] = ["", 0];
  for (const [start, end] of text.includes("${") ? variablesIn(text) : []) {
    result += replace(text.slice(start, end), between(text.slice(from, start)));
    from = end;
  }
  return result + between(text.slice(from));
}

/** Lets a variable stand unquoted in a `{ flow: mapping }`. The text keeps its length. */
export function maskVariables(text: string): string {
  const mask = (sign: string): string => String.fromCharCode(FIRST_MASK + STRUCTURE.indexOf(sign));
  return replaceVariables(text, (variable, before) => {
    // With an odd number of quotes, the closing brace is outside the string where the variable began.
    const isWhole = variable.split('"').length % 2 === 1;
    return before + (isWhole ? variable.replace(/[{}[\],:#]/g, mask) : variable);
  });
}

export function unmaskVariables(text: string): string {
  return text.replace(/[\uFDD0-\uFDD6]/g, (mask) => STRUCTURE[mask.charCodeAt(0) - FIRST_MASK]!);
}

/** Throws an InputError that shows no part of the value but a variable's name. */
export function expandVariables(value: string, depth = 0): string {
  if (depth > MAX_NESTING) throw new InputError(`variables are nested over ${MAX_NESTING} deep`);
  if (/^\$[A-Z_][A-Z\d_]+$/.test(value) && process.env[value.slice(1)] !== undefined) {
    throw new InputError("a variable needs braces, as in ${NAME}");
  }
  const expand = (variable: string, before: string): string =>
    before.endsWith("$") ? before + variable.slice(1) : before + valueOf(variable, depth);
  return replaceVariables(value, expand, (other) =>
    other.replace(/(\$?)\$(\{\w+:[-?+])/g, (_, escape: string, rest: string) => {
      if (escape) return `$${rest}`;
      throw new InputError(`a variable has no closing brace; ${ESCAPE}`);
    }),
  );
}

function valueOf(variable: string, depth: number): string {
  const [, name, colon, operator, operand = ""] = FORM.exec(variable.slice(2, -1)) ?? [];
  if (name === undefined) {
    throw new InputError(`expected a variable like \${NAME} or \${NAME:-default}; ${ESCAPE}`);
  }
  const given = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  const value = colon && given === "" ? undefined : given;
  if (operator === "+") return value === undefined ? "" : expandVariables(operand, depth + 1);
  if (value !== undefined) return value;
  if (operator === "-") return expandVariables(operand, depth + 1);
  // A name that is not in capitals, and a message that is not made of words, may be a mistyped secret.
  if (!/^[A-Z][A-Z\d_]*$/.test(name)) {
    throw new InputError(`the value names an environment variable that is not set; ${ESCAPE}`);
  }
  const reason = `the environment variable ${name} is ${given === "" ? "empty" : "not set"}`;
  throw new InputError(
    /^[A-Z]?[a-z]+( |$)|^[A-Z_]+ /.test(operand) ? `${reason}: ${operand}` : reason,
  );
}
