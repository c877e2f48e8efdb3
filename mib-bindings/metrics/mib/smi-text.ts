// The layout of SMI definitions on the page.

const WIDTH = 76;

/** Breaks lines at spaces only, so that reading them back as one line gives the same text. */
function wrapped(text: string, indent: number): string {
  const lines = [""];
  for (const word of text.split(" ")) {
    const line = lines.at(-1)!;
    if (line && indent + line.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = line ? `${line} ${word}` : word;
  }
  return lines.join(`\n${" ".repeat(indent)}`);
}

export const clause = (keyword: string, value: string): string =>
  `    ${keyword.padEnd(11)} ${value}`;

/** `text` must have passed through `plainText`. */
export const prose = (keyword: string, text: string): string =>
  `    ${keyword}\n        "${wrapped(text, 9)}"`;

export const list = (keyword: string, names: readonly string[]): string =>
  clause(keyword, `{ ${wrapped(names.join(", "), 18)} }`);

export const documented = (description: string, isObsolete = false): string[] => [
  clause("STATUS", isObsolete ? "obsolete" : "current"),
  prose("DESCRIPTION", description),
];

export function definition(head: string, clauses: readonly string[], place: string): string {
  return [head, ...clauses, `    ::= { ${place} }`].join("\n");
}

export function imports(byModule: Readonly<Record<string, readonly string[]>>): string {
  const groups = Object.entries(byModule)
    .filter(([, names]) => names.length > 0)
    .map(([module, names]) => `    ${wrapped(names.join(", "), 4)}\n        FROM ${module}`);
  return `IMPORTS\n${groups.join("\n")};`;
}
