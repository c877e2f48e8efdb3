// Modules as they are written. Each `at` is an offset in the file's text.
import type { Code } from "../model/codes.js";
import type { DiagnosticList } from "../model/diagnostics.js";
import type { Macro, MibAccess, Status, ExactInteger } from "../model/model.js";
import type { Source } from "./source.js";

export type ReportDiagnostic = (code: Code, at: number, message: string) => void;

/** How much of a module is kept: all but its descriptions and other prose, or all. */
export type Detail = "definitions" | "prose";

export interface Name {
  name: string;
  at: number;
}

export type Bound = ExactInteger | "MIN" | "MAX";

export interface TypeSyntax extends Name {
  tag?: number;
  ranges?: [Bound, Bound][];
  sizes?: [Bound, Bound][];
  labels?: (Name & { value: number })[];
  /** Of a SEQUENCE or a CHOICE. */
  members?: (Name & { syntax: TypeSyntax })[];
  /** The row's type in SEQUENCE OF. */
  of?: string;
}

export interface OidSyntax {
  /** The name that the arcs follow; absent where all are numbers. */
  anchor?: Name;
  /** The anchor's number, as in `{ iso(1) 3 }`. */
  anchorArc?: number;
  /** A name here is an error, as in `{ mib-2 xxx }`. */
  arcs: (number | Name)[];
  /** The arcs that have a name, as in `{ iso org(3) 6 }`, each with its depth. */
  named?: (Name & { depth: number })[];
}

export type Literal = { at: number } & (
  | { form: "number"; value: ExactInteger }
  | { form: "name"; value: string }
  | { form: "text"; value: string }
  | { form: "octets"; value: number[]; number: ExactInteger }
  | { form: "list"; value: (string | number)[] }
);

/** The clauses of a definition, or of a part of a compliance or capabilities statement. */
export interface Clauses {
  syntax?: TypeSyntax;
  writeSyntax?: TypeSyntax;
  access?: MibAccess;
  /** The ACCESS or MAX-ACCESS keyword. */
  accessKeyword?: Name;
  status?: Status;
  statusAt?: number;
  description?: string;
  reference?: string;
  units?: string;
  hint?: string;
  defval?: Literal;
  /** INDEX, OBJECTS, VARIABLES, NOTIFICATIONS, MANDATORY-GROUPS, INCLUDES or CREATION-REQUIRES. */
  elements?: TypeSyntax[];
  implied?: boolean;
  augments?: Name;
  enterprise?: OidSyntax;
  lastUpdated?: string;
  organization?: string;
  contactInfo?: string;
  productRelease?: string;
}

/** What starts at REVISION, MODULE, SUPPORTS, GROUP, OBJECT or VARIATION. A revision's name is its date. */
export interface Part extends Name, Clauses {
  keyword: string;
}

export interface Definition extends Name, Clauses {
  macro: Macro | "TEXTUAL-CONVENTION" | "type";
  oid?: OidSyntax;
  parts?: Part[];
}

export interface ImportSyntax extends Name {
  from: Name;
}

export interface ModuleSyntax extends Name {
  source: Source;
  diagnostics: DiagnosticList;
  report: ReportDiagnostic;
  language: "SMIv1" | "SMIv2";
  imports: ImportSyntax[];
  macros: string[];
  definitions: Definition[];
}

/** Has every field from the start, so that V8 sees one object shape. */
export function blankDefinition(name: string, at: number): Definition & Part {
  return {
    name,
    at,
    keyword: "",
    macro: "OBJECT IDENTIFIER",
    oid: undefined,
    parts: undefined,
    syntax: undefined,
    writeSyntax: undefined,
    access: undefined,
    accessKeyword: undefined,
    status: undefined,
    statusAt: undefined,
    description: undefined,
    reference: undefined,
    units: undefined,
    hint: undefined,
    defval: undefined,
    elements: undefined,
    implied: undefined,
    augments: undefined,
    enterprise: undefined,
    lastUpdated: undefined,
    organization: undefined,
    contactInfo: undefined,
    productRelease: undefined,
  };
}
