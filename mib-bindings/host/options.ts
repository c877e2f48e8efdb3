import type { ServeOptions } from "../../agent/handlers/served.js";
import { InputError } from "../../support/errors.js";

/**
 * The options of `serveHost`, `serveInterfaces` and `serveHostResources`. In a pattern, `*` matches
 * any text, slashes included, `?` any one character, and `[0-9]` one of a set.
 */
export interface HostOptions extends ServeOptions {
  /** Patterns for the names of interfaces to leave out of every table, such as `veth*`. */
  readonly hideInterfaces?: string | readonly string[];
  /** Patterns for the mount points to leave out of every table, such as `/var/lib/docker/*`. */
  readonly hideMounts?: string | readonly string[];
}

/** What `serveHost`, `serveInterfaces` and `serveHostResources` return. */
export interface ServedHost {
  /** Stops serving these objects, and stops reading the host for them. */
  withdraw(): void;
}

/** @internal */
export type NameFilter = (name: string) => boolean;

/** @internal A test for whether a whole name matches any of an option's patterns. */
export function nameFilter(option: string, patterns: string | readonly string[] = []): NameFilter {
  const expressions = [patterns].flat().map((pattern) => {
    try {
      // A shell completes a folder with a slash, which a mount point does not have.
      const source = pattern.replace(/(?<=.)\/$/, "").replace(/\[[^\]]+\]|\W/g, translate);
      return new RegExp(`^${source}$`, "s");
    } catch (cause) {
      const message = `${option}: ${JSON.stringify(pattern)} is not a pattern such as "veth*"`;
      throw new InputError(message, { cause });
    }
  });
  return (name) => expressions.some((expression) => expression.test(name));
}

/** From a set or a punctuation mark in a pattern to a regular expression. */
function translate(token: string): string {
  if (token.length > 1) return token.replace(/^\[!/, "[^");
  return token === "*" ? ".*" : token === "?" ? "." : `\\${token}`;
}
