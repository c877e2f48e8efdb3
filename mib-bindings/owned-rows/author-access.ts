import { parseOid } from "../../agent/ber/oid.js";
import { isException, type Value } from "../../agent/ber/value.js";
import { type ErrorStatus, SnmpError } from "../../agent/message/status.js";
import { lookUp } from "../../agent/operations/get.js";
import type { Scope } from "../../agent/operations/scope.js";
import { performSet } from "../../agent/operations/set.js";
import { type Credentials, principalOf } from "../../agent/security/credentials.js";
import { EVERYTHING } from "../../agent/security/view.js";
import { Overload, Request } from "../../agent/tree/request.js";
import type { Authors } from "./owned-table.js";
import type { AutomationHost } from "./automation-host.js";

/** Reads and writes a variable for a row's authors. Each of them must have the right at that time. */
export class AuthorAccess {
  constructor(
    private readonly host: AutomationHost,
    private readonly authors: Authors,
    /** Empty for the context that the row is in. */
    private readonly context = "",
  ) {}

  /** Undefined if the variable does not exist or is not in view. It rejects if a handler fails. */
  async get(variable: string): Promise<Value | undefined> {
    const scope = this.#scope("read", variable);
    if (typeof scope === "string") return undefined;
    const { value } = await lookUp(scope, { oid: parseOid(variable) });
    return isException(value) ? undefined : value;
  }

  /** Resolves to the status that a manager would get. */
  async set(variable: string, value: Value): Promise<ErrorStatus | "noError"> {
    const { engine } = this.host.runtime;
    const scope = this.#scope("write", variable);
    if (typeof scope === "string") return scope;
    try {
      const failure = await performSet(engine, scope, [{ oid: parseOid(variable), value }]);
      return failure?.status ?? "noError";
    } catch (error) {
      if (error instanceof Overload) return "resourceUnavailable";
      if (error instanceof SnmpError) return error.status;
      engine.reportBug(error);
      return "genErr";
    }
  }

  #scope(use: "read" | "write", variable: string): Scope | ErrorStatus {
    const { engine } = this.host.runtime;
    const oid = parseOid(variable);
    for (const author of Object.values(this.authors)) {
      const view = this.#principal(author)?.[use];
      if (!view) return "authorizationError";
      if (!view.includes(oid)) return "noAccess";
    }
    const context = this.context || this.host.context;
    const tree = engine.contexts.get(context);
    if (!tree) return "authorizationError";
    const { creator } = this.authors;
    const principal = this.#principal(creator)!;
    const request = new Request(engine, principal.securityName, creator.address, context);
    return { tree, view: principal[use], request, hidesCounter64: false };
  }

  #principal(author: Credentials): ReturnType<typeof principalOf> {
    const { runtime, isOpen, context: own } = this.host;
    if (author.kind === "anyone" && isOpen)
      return { securityName: author.context, read: EVERYTHING, write: EVERYTHING };
    // A device's file may be reached under another context name, to which the rights belong.
    const context = this.context === "" || this.context === own ? author.context : this.context;
    return principalOf(runtime.administration.policy, author, context);
  }
}
