// The names and values in a command's arguments.
import type { Command } from "commander";
import { type Oid, parseArcs } from "../agent/ber/oid.js";
import type { Varbind } from "../agent/message/pdu.js";
import type { NameLibrary } from "../codegen/render/definitions.js";
import { NameIndex } from "../codegen/render/name-index.js";
import { moduleNeededFor, UnknownName } from "../codegen/render/names.js";
import { Translator } from "../codegen/render/translator.js";
import { shippedNames } from "../codegen/shipped-names.js";
import { InputError } from "../support/errors.js";
import { printable } from "../support/text.js";
import type { NamingOptions } from "./module-options.js";

/** The compiler is loaded only for modules other than those that ship. */
export async function nameLibrary(
  options: NamingOptions,
  queries: readonly (string | undefined)[] = [],
): Promise<NameLibrary> {
  const shipped = new NameIndex(shippedNames());
  const mentioned = queries.flatMap((query = "") => moduleNeededFor(query) ?? []);
  const mayUseOthers = options.module ?? options.mibPath ?? process.env.MIBDIRS;
  return mayUseOthers || !mentioned.every((module) => shipped.module(module))
    ? (await import("./naming.js")).loadForNaming(options, queries)
    : shipped;
}

export class Names {
  readonly #translator: Translator;

  static async load(
    options: NamingOptions,
    queries: readonly (string | undefined)[],
    command: Command,
  ): Promise<Names> {
    return new Names(await nameLibrary(options, queries), options, command);
  }

  private constructor(
    readonly library: NameLibrary,
    private readonly options: NamingOptions,
    private readonly command: Command,
  ) {
    this.#translator = new Translator(library);
  }

  /** Undefined for the whole tree. */
  subtree(query: string | undefined): Oid | undefined {
    return query === undefined || /^\.?(1|iso|)$/.test(query) ? undefined : this.#oidOf(query);
  }

  /** A scalar's name stands for its only instance. */
  instance(query: string): Oid {
    const oid = this.#oidOf(query);
    const node = parseArcs(query) ? undefined : this.#translator.definitionAt(oid);
    return node?.kind === "scalar" && node.oid.length === oid.length ? [...oid, 0] : oid;
  }

  /** An instance with a value of the type that its MIB gives it. */
  varbind(query: string, text: string): Varbind {
    const oid = this.instance(query);
    const node = this.#translator.definitionAt(oid);
    if (node?.kind === "column" && node.oid.length === oid.length) {
      this.command.error(`error: ${printable(query)} is a column: add the index of a row`);
    }
    return {
      oid,
      value: this.#parsing(`${query}: `, () => this.#translator.parseValue(oid, text)),
    };
  }

  #oidOf(query: string): Oid {
    return this.#parsing("", () => this.#translator.parseOid(query));
  }

  /** Text that cannot be read is wrong usage. */
  #parsing<Result>(place: string, parse: () => Result): Result {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { cause, message } = error;
      const needsModule = cause instanceof UnknownName && !cause.module && !this.options.module;
      const advice = needsModule ? "\nname its MIB file with -m" : "";
      return this.command.error(`error: ${printable(place + message)}${advice}`);
    }
  }
}
