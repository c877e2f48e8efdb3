export type { Card } from "./card.js";
export type { JtecEvent } from "./events.js";
export { type JtecManager, type JtecOptions, serveJtec, type SignOnResult } from "./manager.js";
export type { Module } from "./module.js";
export type { Upload } from "./uploads.js";
