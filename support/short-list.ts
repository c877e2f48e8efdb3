/** `a, b and 3 more`: the first few of some names, for a message. */
export function shortList(names: readonly string[], most: number, separator = ", "): string {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(separator) + more;
}
