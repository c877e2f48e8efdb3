/** `ifHighSpeed` is `if high speed`. */
export const wordsOf = (name: string): string =>
  name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[-_]/g, " ").toLowerCase();
