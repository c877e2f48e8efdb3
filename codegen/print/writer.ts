// Lays out the clauses of one module, and keeps track of what it has to import.
import { groupBy } from "../../support/group-by.js";
import { namedType } from "../model/base-types.js";
import type { DefaultValue, MibModule, MibType, NodeName, Reference } from "../model/model.js";
import { braced, defaultText, syntaxOf, wrapped } from "./syntax.js";

const STEP = 4;
const KEYWORD_WIDTH = 12;

const MACRO_MODULES: Record<string, string> = {
  "TRAP-TYPE": "RFC-1215",
  "TEXTUAL-CONVENTION": "SNMPv2-TC",
  "OBJECT-GROUP": "SNMPv2-CONF",
  "NOTIFICATION-GROUP": "SNMPv2-CONF",
  "MODULE-COMPLIANCE": "SNMPv2-CONF",
  "AGENT-CAPABILITIES": "SNMPv2-CONF",
};

/** The SMI has no way to put a quote in a string. */
const quote = (text: string) => `"${text.replaceAll('"', "'")}"`;

export class Writer {
  readonly module: MibModule;
  readonly lines: string[] = [];
  /** How many steps clauses are indented by. */
  depth = 1;
  readonly #imports = new Map<string, string>();
  readonly #declared: ReadonlyMap<string, string>;

  constructor(module: MibModule) {
    this.module = module;
    this.#declared = new Map(module.imports.map((entry) => [entry.name, entry.module]));
  }

  /** A name, which is imported if it is another module's. An unknown one keeps its import. */
  use(name: string, module = this.#declared.get(name)): string {
    if (module && module !== this.module.name) this.#imports.set(name, module);
    return name;
  }

  useMacro(macro: string): string {
    if (macro === "OBJECT IDENTIFIER" || this.module.macros.includes(macro)) return macro;
    const isSmiV1 = macro === "OBJECT-TYPE" && this.module.language === "SMIv1";
    return this.use(macro, isSmiV1 ? "RFC-1212" : (MACRO_MODULES[macro] ?? "SNMPv2-SMI"));
  }

  useType(type: MibType): void {
    const { name, module } = namedType(type);
    this.use(name!, module);
  }

  useNode({ name, module }: Omit<NodeName, "oid">): string {
    return this.use(name, module);
  }

  useReference({ name, node, type }: Reference): string {
    if (!type) return this.use(name, node?.module);
    this.useType(type);
    return syntaxOf(type);
  }

  importLines(): string[] {
    const byModule = groupBy([...this.#imports.keys()].sort(), (name) => [
      this.#imports.get(name)!,
    ]);
    const groups = [...byModule.keys()]
      .sort()
      .map((module) => `    ${wrapped(byModule.get(module)!, STEP)}\n        FROM ${module}`);
    return groups.length > 0 ? ["IMPORTS", `${groups.join("\n")};`, ""] : [];
  }

  /** The column at which a clause's value starts. */
  margin(keyword: string): number {
    return this.depth * STEP + Math.max(KEYWORD_WIDTH, keyword.length + 1);
  }

  clause(keyword: string, value: string | undefined): void {
    if (value === undefined) return;
    this.lines.push((" ".repeat(this.depth * STEP) + keyword).padEnd(this.margin(keyword)) + value);
  }

  text(keyword: string, text: string | undefined): void {
    if (text !== undefined) this.clause(keyword, quote(text));
  }

  prose(keyword: string, text: string | undefined): void {
    if (!text) {
      this.text(keyword, text);
      return;
    }
    const indent = " ".repeat(this.depth * STEP);
    const lines = quote(text).replace(/\n(?!\n)/g, `\n${indent}     `);
    this.lines.push(indent + keyword, `${indent}    ${lines}`);
  }

  list(keyword: string, names: readonly string[] | undefined): void {
    if (names?.length) this.clause(keyword, braced(names, this.margin(keyword)));
  }

  syntax(keyword: string, type: MibType | undefined): void {
    if (!type) return;
    this.useType(type);
    this.clause(keyword, syntaxOf(type, { margin: this.margin(keyword) }));
  }

  defval(defval: DefaultValue | undefined, type: MibType | undefined): void {
    if (!defval || !type) return;
    if (defval.node) this.useNode(defval.node);
    this.clause("DEFVAL", `{ ${defaultText(defval, type)} }`);
  }
}
