// Whether a module is SMIv1 or SMIv2, and what it borrows from the other.
import type { Definition, ModuleSyntax } from "./ast.js";

export const languageOf = (module: ModuleSyntax): ModuleSyntax["language"] =>
  isSmiV2(module) ? "SMIv2" : "SMIv1";

export function checkLanguage(module: ModuleSyntax): void {
  const check = module.language === "SMIv2" ? checkSmiV2 : checkSmiV1;
  for (const definition of module.definitions) check(module, definition);
}

function isSmiV2({ name, definitions, imports }: ModuleSyntax): boolean {
  let balance = 0;
  for (const { macro, accessKeyword } of definitions) {
    if (macro === "MODULE-IDENTITY") return true;
    if (accessKeyword) balance += accessKeyword.name === "ACCESS" ? -1 : 1;
  }
  if (balance !== 0) return balance > 0;
  if (definitions.some(({ macro }) => macro === "TRAP-TYPE")) return false;
  return name.startsWith("SNMPv2-") || imports.some(({ from }) => from.name.startsWith("SNMPv2-"));
}

function checkSmiV2({ report }: ModuleSyntax, definition: Definition): void {
  const { name, at, macro, access, accessKeyword, status, statusAt = at } = definition;
  if (macro === "TRAP-TYPE")
    report("trap", at, `SMIv2 has NOTIFICATION-TYPE in place of TRAP-TYPE`);
  if (status === "mandatory" || status === "optional") {
    report("status-invalid-smiv2", statusAt, `SMIv2 has no status ${status}; write current`);
  }
  if (macro === "OBJECT-TYPE" && definition.description === undefined) {
    report("description-missing", at, `${name} has no DESCRIPTION clause`);
  }
  if (!accessKeyword) return;
  if (accessKeyword.name !== "MAX-ACCESS") {
    report("access-in-smiv2", accessKeyword.at, `${accessKeyword.name} is taken as MAX-ACCESS`);
  }
  if (access === "write-only") {
    report(
      "access-write-only-smiv2",
      accessKeyword.at,
      "SMIv2 has no write-only; write read-write",
    );
  } else if (access === "not-implemented") {
    report("access-invalid-smiv2", accessKeyword.at, "not-implemented belongs in a VARIATION");
  }
}

function checkSmiV1({ report }: ModuleSyntax, definition: Definition): void {
  const { access, accessKeyword, status, statusAt = definition.at } = definition;
  if (!accessKeyword) return;
  if (accessKeyword.name !== "ACCESS") {
    report("maxaccess-in-smiv1", accessKeyword.at, `${accessKeyword.name} is taken as ACCESS`);
  }
  if (status === "current") {
    report("status-invalid-smiv1", statusAt, "SMIv1 has no status current; write mandatory");
  }
  if (
    access === "read-create" ||
    access === "accessible-for-notify" ||
    access === "not-implemented"
  ) {
    report("access-invalid-smiv1", accessKeyword.at, `SMIv1 has no access ${access}`);
  }
}
