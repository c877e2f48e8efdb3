// The names in a saved walk, which was printed with other copies of the modules than ours.
import { isEncodable, type Oid } from "../../agent/ber/oid.js";
import { notAnOid } from "../../agent/handlers/values/base-values.js";
import type { Restore } from "../../codegen/render/indexes.js";
import {
  type Choose,
  type Libraries,
  type ResolvedName,
  resolveName,
  UnknownName,
} from "../../codegen/render/names.js";
import { Translator } from "../../codegen/render/translator.js";

/** A name cannot be resolved without a module that is not on the MIB path. */
export class MissingModule extends Error {}

const asPrinted: Restore = (shown) => Buffer.from(shown, "latin1");

/** Resolves the names of one walk. */
export class WalkNames {
  readonly #translator: Translator;

  constructor(
    private readonly libraries: Libraries,
    private readonly choose: Choose,
  ) {
    this.#translator = new Translator(libraries);
  }

  /** Resolves a name as far as its index. */
  resolve(text: string): ResolvedName {
    try {
      return resolveName(text, this.libraries, this.choose);
    } catch (error) {
      if (!(error instanceof UnknownName)) throw error;
      const { identifier, module } = error;
      if (module === undefined) throw new MissingModule(`no module defines ${identifier}`);
      // A standard name may have moved to another module. A vendor's may mean anything elsewhere.
      const isLoaded = [...this.libraries(module)].some((library) => library.module(module));
      if (isLoaded || /^(?:RFC|SNMPv2)/.test(module))
        return this.resolve(text.slice(module.length + "::".length));
      throw new MissingModule(`the module ${module} is not on the MIB path`);
    }
  }

  /** The OID of a resolved name with its index. */
  complete(name: ResolvedName, restore = asPrinted): Oid {
    return this.#translator.completeOid(name, restore);
  }

  /** A value of the type OBJECT IDENTIFIER. */
  oidValue(text: string): Oid {
    const arcs = this.complete(this.resolve(text));
    // net-snmp sends an OID of one arc as if a zero followed.
    return encodable(arcs.length === 1 ? [...arcs, 0] : arcs, text);
  }
}

/** Throws if a message cannot carry the OID, which was written as `text`. */
export function encodable(oid: Oid, text: string): Oid {
  if (isEncodable(oid)) return oid;
  throw notAnOid(text, oid.length);
}
