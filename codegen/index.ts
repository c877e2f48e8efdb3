// The MIB compiler as a library: `mibwright/codegen`.
export type { Diagnostic } from "./diagnostics.js";
export { type Bindings, generateBindings, type GenerateOptions } from "./emit/bindings.js";
export { type Description, describeModule } from "./emit/describe.js";
export type { MibLibrary, NodeFilter } from "./library.js";
export { loadMibs, type LoadOptions, type MibSource } from "./load/load.js";
export type { MibModule, MibNode, MibType, NodeKind, Reference } from "./model.js";
export { lintModule } from "./lint/lint.js";
export { type DumpFormat, dumpModules } from "./print/dump.js";
export { formatInteger, formatOctets } from "./render/hints.js";
export {
  parseOid,
  renderNode,
  renderOid,
  type RenderOptions,
  renderType,
  renderValue,
} from "./render/render.js";
