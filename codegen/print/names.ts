// A module's names as those of files, constants and types.

/** JavaScript's reserved words, and the names that generated files use themselves. */
const RESERVED = new Set(
  `agent arguments await break case catch class console const continue createAgent debugger default
  delete do else enum eval export exports extends false finally for function handlers if implements import in
  instanceof interface let new null package private protected public require return static super switch this
  throw true try typeof undefined var void while with yield`.split(/\s+/),
);

const wordsOf = (name: string) => name.split(/[^A-Za-z0-9]+/).filter(Boolean);

const capitalised = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

/** `ACME-QUEUE-MIB` gives `acme-queue-mib`. */
export const fileStemOf = (module: string): string => wordsOf(module.toLowerCase()).join("-");

/** `ACME-QUEUE-MIB` gives `acmeQueueMib`. */
export function constantNameOf(module: string): string {
  const words = wordsOf(module.toLowerCase());
  const [first = "", ...rest] = /^\d/.test(module) ? ["mib", ...words] : words;
  const name = first + rest.map(capitalised).join("");
  return RESERVED.has(name) ? `${name}Mib` : name;
}

/** `acmeRuleEntry` gives `AcmeRuleEntry`. */
export function typeNameOf(name: string): string {
  const joined = wordsOf(name).map(capitalised).join("");
  return /^[A-Z]/.test(joined) ? joined : `Type${joined}`;
}
