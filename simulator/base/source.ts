// The interfaces between a device and the recordings or modules that it serves.
import type { Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { KeptObjectHost } from "../../agent/handlers/data/kept-object.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Writer } from "../../agent/tree/subtree.js";
import type { Variation } from "./variation.js";

/** A variable whose value is an exception is absent, and a walk skips it. */
export interface Variable extends Varbind {
  readonly variation?: Variation | undefined;
  /** When the value was set, by the lab's `Timeline`, if it is not the source's own. */
  readonly since?: number;
  /** Set if a manager or the console wrote it, so that it is in no lab file. */
  readonly isWritten?: true;
}

/** The value to serve in place of a variable's own. It must not keep the OID, which is reused. */
export type ValueOf = (variable: Variable) => Value;

/** The variables that one context of one device starts from. */
export interface SourceContent {
  find(oid: Oid): Variable | undefined;
  after(oid: Oid): Variable | undefined;
  /** Up to `count` variables after an OID and before `end`, as far as they have no variation. */
  run?(after: Oid, count: number, end: Oid, valueOf?: ValueOf): readonly Varbind[] | undefined;
  /** For content that can be reloaded: the same object for as long as the variables are the same. */
  readonly version?: object | undefined;
  /** Present if the content validates and stores writes itself. */
  readonly writer?: Writer;
  /** Reloads what managers wrote through `writer` before a restart. */
  restore?(): void;
}

/** The state of the device context that a source is opened for. */
export interface ContextState {
  /** Since the device started. */
  readonly seconds: number;
  /** The value that an override or a manager put in place of the source's. */
  ownValue(oid: Oid): Value | undefined;
}

/** A recording or a set of MIB modules, which any number of devices share. */
export interface Source {
  open(host: KeptObjectHost, context: string, state: ContextState): SourceContent;
}

/** A device's sources, by context name. A folder's files may be added and removed at any time. */
export interface Sources {
  /** False for a single source, whose name is empty. */
  readonly hasNames: boolean;
  /** Does not read the files, so `find` may still return undefined for a name. */
  names(): Iterable<string>;
  /** Reads or reloads the file if necessary. */
  find(name: string): Source | undefined;
  /** The name of the source that is also the default context. */
  defaultName(): string | undefined;
  /** Reads every file, so that its errors are reported. */
  readAll(): void;
}

/** Receives a warning about something that does not stop the device. */
export type Warn = (message: string) => void;
