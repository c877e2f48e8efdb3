// Finds the objects of loaded MIB modules that hold communities, passwords and keys.
import { type Oid, parseOid } from "../../agent/ber/oid.js";
import type { MibLibrary } from "../../codegen/model/library.js";
import type { MibNode } from "../../codegen/model/model.js";

const SECRET_WORDS = [
  "(?<!extended)community",
  "pass(?:word|wd|phrase)",
  "pwd",
  "secret",
  "psk",
  "(?:auth|authentication|priv|private|shared?|cipher|encrypt|encryption|wep|md5|session)key",
  "(?:radius|tacacs)\\w*key",
];
/** The name must end in the word, so that a passwordExpiryDate is still shown. */
const SECRET_NAME = new RegExp(
  `(?:${SECRET_WORDS.join("|")})(?:name|key|str|string|value|level)*\\d*$`,
  "i",
);

export const isSecret = (node: MibNode | undefined): boolean =>
  node?.type?.base === "OctetString" && SECRET_NAME.test(node.name);

/** A secret in a table's index is part of every OID in the table, so the whole table is secret. */
export function secretObjects(library: MibLibrary): Oid[] {
  const hasSecretIndex = ({ kind, elements = [] }: MibNode): boolean =>
    kind === "row" && elements.some(({ node }) => isSecret(node));
  return [...library.modules()]
    .flatMap(({ nodes }) => nodes.filter((node) => hasSecretIndex(node) || isSecret(node)))
    .map(({ oid }) => parseOid(oid));
}
