// Replaces the secrets of a lab with environment variables.
import type { Oid } from "../../agent/ber/oid.js";
import { secretAround } from "../../manager/secrets.js";
import { fill } from "../../simulator/lab/template.js";
import { InputError } from "../../support/errors.js";
import type { Naming } from "./naming.js";

/** Everybody knows it, and a lab that uses nothing else should start without any variable. */
const DEFAULT_COMMUNITY = "public";
/** The keys whose values map names of variables to values. */
const VALUE_MAPS = ["overrides", "set", "values"];

type Path = readonly string[];

/** A copy of JSON data, with each string replaced. The path has no indexes of lists. */
function mapStrings<Data>(
  data: Data,
  replace: (text: string, path: Path) => string,
  rename: (key: string, path: Path) => string = (key) => key,
  path: Path = [],
): Data {
  if (typeof data === "string") return replace(data, path) as Data;
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data))
    return data.map((item: unknown) => mapStrings(item, replace, rename, path)) as Data;
  const entries = Object.entries(data).map(([key, value]: [string, unknown]) => [
    rename(key, path),
    mapStrings(value, replace, rename, [...path, key]),
  ]);
  return Object.fromEntries(entries) as Data;
}

/** Text that looks like a variable stays text when the file is read. */
export const escaped = <Data>(data: Data): Data =>
  mapStrings(data, (text) => text.replace(/\$(?=\{\w+[-?+:}])/g, "$$$$"));

export class SecretVariables {
  /** What each variable stands for. */
  readonly variables = new Map<string, string>();
  /** The reference to each secret's variable. */
  readonly #references = new Map<string, string>();

  constructor(private readonly naming: Naming) {}

  /** Hides the communities, passwords and keys among the agent's keys of a lab or a group. */
  hideIn<Data>(config: Data): Data {
    return mapStrings(config, (text, path) => {
      const key = path.join(".");
      if (key === "communities.name" || key === "targets.community")
        return text === DEFAULT_COMMUNITY ? text : this.#refer(text, "COMMUNITY", "a community");
      const [, use, form] = /^users\.(auth|priv)\.(password|key)$/.exec(key) ?? [];
      if (!use) return text;
      return this.#refer(text, `${use}_${form!}`.toUpperCase(), `a user's ${use} ${form!}`);
    });
  }

  /** Hides the values of secret objects, and those that repeat a secret. Call it after `hideIn`. */
  hideValuesIn<Data>(lab: Data): Data {
    const hideValue = (text: string, path: Path): string => {
      const at = path.findLastIndex((key) => VALUE_MAPS.includes(key));
      const [name, part = "value"] = at < 0 ? [] : path.slice(at + 1);
      if (name === undefined || text === "" || (part !== "value" && part !== "hex")) return text;
      const plain = part === "hex" ? Buffer.from(text, "hex").toString() : text;
      const isSecret = this.#references.has(plain) || this.#isSecret(name);
      const what = `a secret value${part === "hex" ? ", in hex" : ""}`;
      return isSecret ? this.#refer(text, "SECRET", what) : text;
    };
    const hideIndex = (name: string, path: Path): string =>
      VALUE_MAPS.includes(path.at(-1)!) && this.#hasSecretIndex(name)
        ? this.#refer(name, "SECRET_OID", "an OID whose index may be secret")
        : name;
    return mapStrings(lab, hideValue, hideIndex);
  }

  #isSecret(name: string): boolean {
    const oid = this.#oidOf(name);
    return secretAround(oid) !== undefined || this.naming.isSecret(oid);
  }

  /** In the tables of communities and users, an index that is text often is the secret itself. */
  #hasSecretIndex(name: string): boolean {
    const oid = this.#oidOf(name);
    const column = secretAround(oid) && this.naming.translator.definitionAt(oid);
    if (!column || oid.length === column.oid.length) return false;
    return column.index.some(({ type }) => type?.base === "OctetString");
  }

  /** Empty for a name that only some devices can resolve. */
  #oidOf(name: string): Oid {
    try {
      return this.naming.oidOf(fill(name, 1));
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  #refer(secret: string, stem: string, what: string): string {
    if (!this.#references.has(secret)) {
      let number = 1;
      while (this.variables.has(`${stem}_${number}`)) number++;
      this.variables.set(`${stem}_${number}`, what);
      this.#references.set(secret, `\${${stem}_${number}}`);
    }
    return this.#references.get(secret)!;
  }
}
