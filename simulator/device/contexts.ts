import type { Subtree } from "../../agent/tree/subtree.js";
import { Tree } from "../../agent/tree/tree.js";
import type { Source, Sources } from "../base/source.js";
import type { Variables } from "./variables.js";

interface Opened {
  source: Source;
  readonly variables: Variables;
  tree?: Tree;
}

/** One device's contexts. Each is opened on first use, so unused files take no memory. */
export class Contexts {
  /** What a context serves, if that is more than its variables. Called once for each context. */
  subtreesOf: ((variables: Variables) => readonly Subtree[]) | undefined;
  readonly #opened = new Map<string, Opened>();

  constructor(
    private readonly sources: Sources,
    private readonly open: (source: Source, name: string) => Variables,
    /** Called once for each context, as soon as `get` can return it. */
    private readonly onOpened: (variables: Variables) => void,
  ) {}

  /** Lists the names without reading any file. */
  keys(): Iterable<string> {
    return this.sources.names();
  }

  /** Reads the files one by one. */
  *values(): Iterable<Variables> {
    for (const name of this.keys()) {
      const variables = this.get(name);
      if (variables) yield variables;
    }
  }

  /** The contexts that have been used so far. */
  opened(): Variables[] {
    return Array.from(this.#opened.values(), ({ variables }) => variables);
  }

  /** The empty name is the default context. */
  get(name: string): Variables | undefined {
    return this.#find(name)?.variables;
  }

  tree(name: string): Tree | undefined {
    const opened = this.#find(name);
    if (opened && !opened.tree)
      (opened.tree = new Tree()).add(this.subtreesOf?.(opened.variables) ?? [opened.variables]);
    return opened?.tree;
  }

  #find(asked: string): Opened | undefined {
    const name = asked === "" ? this.sources.defaultName() : asked;
    const source = name === undefined ? undefined : this.sources.find(name);
    if (!source) return undefined;
    let opened = this.#opened.get(name!);
    if (!opened) {
      this.#opened.set(name!, (opened = { source, variables: this.open(source, name!) }));
      this.onOpened(opened.variables);
    } else if (opened.source !== source) {
      // The name now leads to another file, as after a folder was away. Managers' writes stay.
      opened.variables.useSource((opened.source = source));
    }
    return opened;
  }
}
