// A client of one agent.
import * as z from "zod";
import { isEncodable, type Oid, parseArcs } from "../../agent/ber/oid.js";
import type { Mib } from "../../agent/base/descriptor.js";
import { communitySchema, targetSchema, userSchema } from "../../agent/config/access.js";
import { checkCredentials } from "../../agent/config/proxies.js";
import { ModuleShape } from "../../agent/handlers/module-shape.js";
import { type FixedOid, varbindsOf } from "../../agent/handlers/plain-oids.js";
import { BulkReader } from "../../agent/manager/bulk-reader.js";
import { Session } from "../../agent/manager/session.js";
import { checkProtocols } from "../../agent/security/availability.js";
import { InputError } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { ADDRESS_EXAMPLES, parseAgentAddress } from "../address.js";
import { type PlainVarbind, plainVarbind } from "../varbinds.js";
import { RemoteModule } from "./remote-module.js";
import type { RemoteOf, RequestOptions } from "./remote.js";
import { Requests } from "./requests.js";

const LONGEST_TIMEOUT = 3_600_000;

/** How to ask an agent. Either `community` or `user` is needed. */
export interface ConnectOptions {
  /** For versions 1 and 2c. */
  readonly community?: string | undefined;
  /** For version 3, as under an agent's `users`. */
  readonly user?: z.input<typeof userSchema> | undefined;
  /** By default 3 with a user, and 2c with a community. */
  readonly version?: "1" | "2c" | "3" | 1 | 2 | 3 | undefined;
  /** For version 3: the context to ask for. By default the user's, or else the empty name. */
  readonly context?: string | undefined;
  /** Milliseconds to wait for each answer. The default is 1000. */
  readonly timeout?: number | undefined;
  /** How often to ask again. The default is 5. */
  readonly retries?: number | undefined;
  /** Ends every request of this client. */
  readonly signal?: AbortSignal | undefined;
}

const optionsSchema = z
  .strictObject({
    community: targetSchema.shape.community,
    user: userSchema.optional(),
    version: targetSchema.shape.version,
    context: communitySchema.shape.context,
    timeout: z.number().min(1).max(LONGEST_TIMEOUT).default(1000),
    retries: z.int().min(0).max(1000).default(5),
    signal: z
      .custom<AbortSignal>((given) => "aborted" in Object(given), "expected an AbortSignal")
      .optional(),
  })
  .superRefine((options, refinement) => checkCredentials(options, "context", refinement));

/** A client of one agent. It holds a socket only while a request is under way. */
export interface Client extends AsyncDisposable {
  /** The objects of a module, by name and with their types. */
  use<Objects>(mib: Mib<Objects>): RemoteOf<Objects>;
  /** Reads instances by OID, in one request. One with no value has a type such as `noSuchObject`. */
  get(oids: readonly string[], options?: RequestOptions): Promise<PlainVarbind[]>;
  /** Writes instances by OID, in one SET. No MIB is consulted. */
  set(values: Readonly<Record<string, FixedOid>>, options?: RequestOptions): Promise<void>;
  /** The variables of a subtree, or of the whole tree, as they arrive. */
  walk(oid?: string, options?: RequestOptions): AsyncGenerator<PlainVarbind, void>;
  /** Rejects the requests that are under way, and all later ones. */
  close(): Promise<void>;
}

/**
 * A client of the agent at an address such as `192.0.2.1`, `switch:1161` or `tcp:[::1]:161`. It sends
 * nothing until its first request.
 */
export function connect(address: string, options: ConnectOptions): Client {
  const { signal: ownSignal, ...settings } = parseSettings(optionsSchema, options, "connect");
  const session = sessionTo(address, settings);
  const reader = new BulkReader(session);
  const requests = ({ signal }: RequestOptions = {}): Requests =>
    new Requests(
      reader,
      signal && ownSignal ? AbortSignal.any([signal, ownSignal]) : (signal ?? ownSignal),
    );
  const close = (): Promise<void> => session.close();
  return {
    use: <Objects>(mib: Mib<Objects>) =>
      new RemoteModule(ModuleShape.of(mib), requests) as unknown as RemoteOf<Objects>,
    async get(oids, options) {
      if (!Array.isArray(oids)) throw new InputError("get: expected an array of OIDs");
      const subjects = oids.map((oid: string) => ({ oid: oidOf(oid) }));
      const values = await requests(options).get(subjects);
      return subjects.map(({ oid }, at) => plainVarbind({ oid, value: values[at]! }));
    },
    set: async (values, options) => requests(options).set(varbindsOf(values)),
    async *walk(oid = "1", options) {
      const root = /^\.?1?$/.test(oid) ? undefined : oidOf(oid);
      for await (const varbinds of requests(options).walk(root)) {
        for (const varbind of varbinds) {
          (options?.signal ?? ownSignal)?.throwIfAborted();
          yield plainVarbind(varbind);
        }
      }
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

function sessionTo(
  text: string,
  settings: Omit<z.output<typeof optionsSchema>, "signal">,
): Session {
  const { community = "", user, version, context, timeout, retries } = settings;
  const address = typeof text === "string" ? parseAgentAddress(text.trim()) : undefined;
  // The text is not shown, as it may be `secret@host`.
  if (!address) throw new InputError(`connect: expected an address like ${ADDRESS_EXAMPLES}`);
  checkProtocols([user], () => ["user"]);
  const common = { address, timeout, retries };
  return new Session(
    user
      ? { ...common, version: "3", user, context: context || user.context }
      : { ...common, version: version === "1" ? "1" : "2c", community },
  );
}

function oidOf(text: string): Oid {
  const oid = parseArcs(text);
  if (oid && isEncodable(oid)) return oid;
  throw new InputError(`${JSON.stringify(text)} is not an OID in numbers; names need use(mib)`);
}
