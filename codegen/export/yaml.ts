// Writes plain data as YAML. On a large template, the `yaml` package alone takes several times as
// long as the whole export.

export type Data = string | number | boolean | undefined | readonly Data[] | Mapping;

export interface Mapping {
  readonly [key: string]: Data;
}

const isList = (data: Data): data is readonly Data[] => Array.isArray(data);

/** Members that are undefined or empty lists are left out. Every string is quoted, as in JSON. */
export function toYaml(data: Mapping): string {
  const lines: string[] = [];
  const write = (mapping: Mapping, firstIndent: string, indent: string): void => {
    let start = firstIndent;
    for (const key in mapping) {
      const value = mapping[key];
      if (value === undefined || (isList(value) && value.length === 0)) continue;
      const head = `${start}${key || '""'}:`;
      start = indent;
      if (typeof value !== "object") {
        lines.push(`${head} ${JSON.stringify(value)}`);
        continue;
      }
      lines.push(head);
      if (!isList(value)) write(value, `${indent}  `, `${indent}  `);
      else
        for (const member of value) {
          if (typeof member === "object")
            write(member as Mapping, `${indent}  - `, `${indent}    `);
          else lines.push(`${indent}  - ${JSON.stringify(member)}`);
        }
    }
  };
  write(data, "", "");
  return `${lines.join("\n")}\n`;
}
