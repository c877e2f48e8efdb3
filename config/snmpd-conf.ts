// Recognises net-snmp's snmpd.conf, and translates its access control into our configuration.
import { BUILT_IN_VIEWS } from "../agent/config/view-entries.js";
import { parseNetwork } from "../agent/base/networks.js";
import { describeOmitted } from "./snmpd-directives.js";

const DIRECTIVE =
  /^[ \t]*(r[ow]community6?|r[ow]user|createUser|com2sec6?|agentAddress|sysLocation|sysContact|trap2?sink|informsink|includeDir|includeFile|master|proxy|trapsess)[ \t]+[^\s:]/im;
const TRANSLATED = /^(view|group|access|(r[ow]community|com2sec)6?|createuser|r[ow]user)$/;
const OID = /^\.?\d+(\.\d+)*$/;
const AUTH = /^(md5|sha(-?(1|224|256|384|512))?)$/i;
const PRIV = /^(des|aes(-?(128|192|256)c?)?)$/i;

type Words = readonly string[];

interface Line {
  readonly number: number;
  /** In lower case. */
  readonly directive: string;
  readonly words: Words;
}

type Entry = Record<string, string | undefined>;

/**
 * The error for a configuration file that is an snmpd.conf; undefined for any other file. It copies
 * only names and words of a known form, because any other word may be part of a secret.
 */
export function adviseOnSnmpdConf(text: string): string | undefined {
  if (!DIRECTIVE.test(text) || /^(communities|users|system|listen)\s*:/m.test(text))
    return undefined;
  return (
    "this is net-snmp's snmpd.conf, and the configuration is YAML or JSON. Here is its access " +
    `control in that form, with variables for the secrets:\n\n${new Translation(text).toYaml()}`
  );
}

class Translation {
  readonly #lines: Line[] = [];
  readonly #views = new Map<string, { include: string[]; exclude: string[] }>();
  /** The variable that replaces each community. */
  readonly #variables = new Map<string, string>();
  /** By security name, and by group. */
  readonly #groups = new Map<string, string>();
  readonly #access = new Map<string, Entry>();

  constructor(text: string) {
    for (const [at, line] of text.split("\n").entries()) {
      const [directive, ...words] = (line.match(/"[^"]*"|'[^']*'|#.*|\S+/g) ?? [])
        .filter((word) => !word.startsWith("#"))
        .map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));
      if (directive !== undefined)
        this.#lines.push({ number: at + 1, directive: directive.toLowerCase(), words });
    }
    for (const [, words] of this.#all(/^view$/)) this.#addView(words);
    for (const [, [group = "", , name = ""]] of this.#all(/^group$/)) this.#groups.set(name, group);
    for (const [, [group = "", , , , , read, write]] of this.#all(/^access$/)) {
      this.#access.set(group, { read: this.#viewNamed(read), write: this.#viewNamed(write) });
    }
  }

  toYaml(): string {
    const [communities, users] = [this.#communities(), this.#users()];
    const list = (items: string[]): string => `[${items.join(", ")}]`;
    const views = [...this.#views].map(([name, { include, exclude }]) => {
      const entry = { include: list(include), exclude: exclude[0] && list(exclude) };
      return `${viewName(name)}: ${flow(entry)}`;
    });
    const items = (entries: Entry[]): string[] => [
      ...new Set(entries.map((entry) => `- ${flow(entry)}`)),
    ];
    return Object.entries({ views, communities: items(communities), users: items(users) })
      .flatMap(([key, lines]) =>
        lines.length > 0 ? [`${key}:`, ...lines.map((line) => `  ${line}`)] : [],
      )
      .concat(describeOmitted(this.#lines.filter((line) => !isTranslated(line))))
      .join("\n");
  }

  #all(directive: RegExp): [directive: string, words: Words][] {
    return this.#lines
      .filter((line) => isTranslated(line) && directive.test(line.directive))
      .map((line) => [line.directive, line.words]);
  }

  /** A mask's clear bits are the arcs that may be anything (RFC 3415). */
  #addView([name = "", kind = "", subtree = "", mask = ""]: Words): void {
    const view = this.#views.get(name) ?? { include: [], exclude: [] };
    const octets = mask.replace(/^0x/i, "").match(/[\da-f]{1,2}/gi) ?? [];
    const isFree = (at: number): boolean =>
      !(parseInt(octets[at >> 3] ?? "ff", 16) & (0x80 >> (at & 7)));
    const arcs = subtree.replace(/^\./, "").split(".");
    const entry = OID.test(subtree)
      ? arcs.map((arc, at) => (isFree(at) ? "*" : arc)).join(".")
      : subtree;
    view[/^excluded$/i.test(kind) ? "exclude" : "include"].push(scalar(entry));
    this.#views.set(name, view);
  }

  #viewNamed(name = ""): string {
    return this.#views.has(name) ? viewName(name) : "none";
  }

  /** From `[OID | -V VIEW]`. */
  #rights(directive: string, [first, view]: Words): Entry {
    let read = first === undefined ? undefined : "none";
    if (first === "-V") read = this.#viewNamed(view);
    else if (
      first !== undefined &&
      (OID.test(first) || /^(system|interfaces|mib-2)$/.test(first))
    ) {
      if (!this.#views.has(`only-${first}`)) this.#addView([`only-${first}`, "included", first]);
      read = this.#viewNamed(`only-${first}`);
    }
    return { read, write: directive.startsWith("rw") ? (read ?? "all") : undefined };
  }

  #rightsOfGroup(securityName: string): Entry {
    return this.#access.get(this.#groups.get(securityName) ?? "") ?? { read: "none" };
  }

  #communities(): Entry[] {
    return this.#all(/^(r[ow]community|com2sec)6?$/).map(([directive, words]) => {
      if (!directive.startsWith("com2sec")) {
        const [secret = "", source, ...rest] = words;
        return { ...this.#community(secret, source), ...this.#rights(directive, rest) };
      }
      const [name = "", source, secret = ""] = words.slice(words[0] === "-Cn" ? 2 : 0);
      return { ...this.#community(secret, source), ...this.#rightsOfGroup(name) };
    });
  }

  #community(secret: string, source = "default"): Entry {
    const name = this.#variables.get(secret) ?? `"\${COMMUNITY_${this.#variables.size + 1}}"`;
    this.#variables.set(secret, name);
    if (source === "default") return { name };
    if (source === "localhost") return { name, from: '[127.0.0.1, "::1"]' };
    return { name, from: parseNetwork(source) ? scalar(source) : "ADDRESS" };
  }

  #users(): Entry[] {
    const users = new Map<string, Entry>();
    const secret = (
      name: string,
      use: string,
      protocol: string | undefined,
    ): string | undefined => {
      const variable = `${name}_${use}`.toUpperCase().replace(/\W/g, "_");
      return protocol && flow({ protocol, password: `"\${${variable}}"` });
    };
    const user = (name: string, auth?: string, priv?: string): Entry => ({
      name: scalar(name),
      auth: secret(name, "auth", auth),
      priv: secret(name, "priv", priv),
    });
    for (const [, words] of this.#all(/^createuser$/)) {
      const [name = "", auth = "", , ...rest] = words.slice(words[0] === "-e" ? 2 : 0);
      const hash = AUTH.test(auth) ? auth.toLowerCase() : auth && "PROTOCOL";
      // Where no protocol follows, the name may have run into the password.
      const isWellFormed = hash !== "PROTOCOL" && /^[\w.@-]+$/.test(name);
      const entry = user(
        isWellFormed ? name : `USER_${users.size + 1}`,
        hash || undefined,
        rest.find((word) => PRIV.test(word))?.toLowerCase(),
      );
      users.set(name, { ...entry, ...this.#rightsOfGroup(name) });
    }
    for (const [directive, words] of this.#all(/^r[ow]user$/)) {
      const [name = "", level = "auth", ...rest] = words.slice(words[0] === "-s" ? 2 : 0);
      // snmpd moves its users' keys to a file of its own, so the protocols may not be here.
      const [auth, priv] = [!/^noauth/i.test(level), /^(auth)?priv$/i.test(level)];
      const known =
        users.get(name) ?? user(name, auth ? "PROTOCOL" : undefined, priv ? "PROTOCOL" : undefined);
      users.set(name, { ...known, ...this.#rights(directive, rest) });
    }
    return [...users.values()];
  }
}

function isTranslated({ directive, words }: Line): boolean {
  return TRANSLATED.test(directive) && words.length > 0;
}

/** A file of ours may not define the views that are built in. */
function viewName(name: string): string {
  return scalar(BUILT_IN_VIEWS.includes(name) ? `${name}-snmpd` : name);
}

function scalar(text: string): string {
  return /^(?!null$)\w[\w./*-]*$/i.test(text) ? text : JSON.stringify(text);
}

function flow(entry: Entry): string {
  const pairs = Object.entries(entry).filter(([, value]) => value !== undefined);
  return `{ ${pairs.map(([key, value]) => `${key}: ${value!}`).join(", ")} }`;
}
