// The table of lint codes, from the comment above each code.
import { readFileSync } from "node:fs";
import { SEVERITIES } from "../../codegen/model/codes.js";

const SOURCE = "codegen/model/codes.ts";

export function lintCodesPage(): string {
  const matches = readFileSync(SOURCE, "utf8").matchAll(/\/\*\*((?:(?!\*\/).)*)\*\/\s*"(.+?)",/gs);
  const comments = new Map([...matches].map(([, comment, code]) => [code, comment]));
  const rows = [...SEVERITIES].map(([code, severity]) => {
    const comment = comments.get(code)?.replace(/\n\s*\*?/g, "");
    if (!comment) throw new Error(`${SOURCE}: ${code} has no doc comment`);
    const [meaning = "", repair = ""] = comment.split("Repair:").map((part) => part.trim());
    return `| \`${code}\` | ${severity} | ${meaning} | ${repair} |`;
  });
  return [
    "# Lint codes",
    "",
    "[`mibwright lint`](../lint.md) prints one of these codes with each diagnostic. " +
      "Codes are stable, and are the same as libsmi's where it has one.",
    "",
    "| Code | Severity | Meaning | How the compiler repairs it |",
    "| --- | --- | --- | --- |",
    ...rows.sort(),
  ].join("\n");
}
