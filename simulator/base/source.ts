// What a device is made from.
import type { Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { KeeperHost } from "../../agent/handlers/data/keeper.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Writer } from "../../agent/tree/subtree.js";
import type { Variation } from "./variation.js";

/** A variable whose value is an exception is absent: a walk passes it by. */
export interface Variable extends Varbind {
  readonly variation?: Variation | undefined;
  /** When the value was set, if it is not the source's own. */
  readonly since?: number;
}

/** The variables that one context of one device starts from. */
export interface SourceContent {
  find(oid: Oid): Variable | undefined;
  after(oid: Oid): Variable | undefined;
  /** Present if the content has rules of its own for writes. */
  readonly writer?: Writer;
  /** Takes back what managers wrote through `writer` before a restart. */
  restore?(): void;
}

/** What a source may know of the context that it is opened for. */
export interface ContextState {
  /** Since the device started. */
  readonly seconds: number;
  /** What was written or set in place of the source's value. */
  ownValue(oid: Oid): Value | undefined;
}

/** A recording or a set of MIB modules, which any number of devices share. */
export interface Source {
  open(host: KeeperHost, context: string, state: ContextState): SourceContent;
}

/** A device's sources, by context. Those of a folder come and go. */
export interface Sources {
  /** False for a lone source, whose name is empty. */
  readonly hasNames: boolean;
  /** It reads no recording, so a name may turn out to have no source. */
  names(): Iterable<string>;
  /** Reads the file, if that is due. */
  find(name: string): Source | undefined;
  /** The name of the source that is also the default context. */
  defaultName(): string | undefined;
  /** Reads every file, for what is wrong with it to be reported. */
  readAll(): void;
}

/** Hears of what is wrong with a source and does not stop it from being served. */
export type Warn = (message: string) => void;
