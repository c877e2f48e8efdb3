// The MIB compiler as a library: `mibwright/codegen`.
export type { Diagnostic } from "./model/diagnostics.js";
export { type Bindings, generateBindings } from "./emit/bindings.js";
export { type Description, describeModule } from "./emit/describe.js";
export type { MibLibrary } from "./model/library.js";
export { loadMibs, type LoadOptions } from "./load/load.js";
export type { MibModule, MibNode, MibType, NodeKind, Reference } from "./model/model.js";
export { lintModule } from "./lint/lint.js";
export type { MibChange } from "./diff/change.js";
export { diffModules } from "./diff/diff.js";
export {
  type Exported,
  exportModules,
  type ExportOptions,
  type ExportTarget,
} from "./export/export.js";
export { dumpModules } from "./print/dump.js";
export {
  parseOid,
  renderNode,
  renderOid,
  type RenderOptions,
  renderType,
  renderValue,
} from "./render/render.js";
