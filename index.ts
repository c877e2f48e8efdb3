export type { Mib, ReadOnly, ReadWrite, Table } from "./agent/tree/descriptor.js";
export type { Handlers, Requester, RowChange } from "./agent/tree/handlers.js";
