export type { Card } from "./mib-bindings/jtec/card.js";
export type { JtecEvent } from "./mib-bindings/jtec/events.js";
export {
  type JtecManager,
  type JtecOptions,
  serveJtec,
  type SignOnResult,
} from "./mib-bindings/jtec/manager.js";
export type { Module } from "./mib-bindings/jtec/module.js";
export type { Upload } from "./mib-bindings/jtec/uploads.js";
