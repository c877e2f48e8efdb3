// What one session has registered, allocated and advertised (RFC 2741 sections 7.1.2 to 7.1.8).
import { fitted } from "../../../support/fitted.js";
import { formatOid, isEncodable, type Oid } from "../../ber/oid.js";
import { Claim, isEngineSubtree } from "../../delegation/registration.js";
import { addClaim, removeClaim } from "../../delegation/registrations.js";
import type { Engine } from "../../engine/engine.js";
import type { Registry } from "../../handlers/registry.js";
import type { ErrorName } from "../protocol.js";
import type { Reply } from "../writer.js";
import { type AllocatedIndex, indexKey, type IndexAllocator } from "./index-allocator.js";
import type { IndexPdu, AgentCapsPdu, RegisterPdu } from "./payloads.js";
import type { Session } from "./session.js";

/** Subtrees, index values and capabilities. A range counts once for each of its subtrees. */
export const MAX_ENTRIES = { ofSession: 50_000, ofAll: 200_000 };
const MAX_DESCRIPTION = 255;

/** What all sessions share. */
export interface MasterState {
  readonly engine: Engine;
  readonly registry: Registry;
  readonly indexes: IndexAllocator;
  entries: number;
}

interface Resource {
  readonly entries: number;
  readonly free: () => void;
}

export class SessionResources {
  readonly #held = new Map<string, Resource>();
  #entries = 0;

  constructor(
    private readonly commons: MasterState,
    private readonly session: Session,
  ) {}

  /** Section 7.1.4. */
  register(registration: RegisterPdu): ErrorName {
    const { engine } = this.commons;
    const { context, oid, range, priority, isInstance, seconds } = registration;
    const count = range ? range.last - oid[range.place]! + 1 : 1;
    if (oid.length === 0 || !this.#hasRoom(count)) return "requestDenied";
    const oids = Array.from({ length: count }, (_, step): Oid =>
      range ? oid.with(range.place, oid[range.place]! + step) : oid,
    );
    if (oids.some(isEngineSubtree)) return "requestDenied";

    const terms = { priority, isInstance, timeout: this.session.timeoutFor(seconds) };
    const claims: Claim[] = [];
    const free = (): void => {
      for (const claim of claims) removeClaim(engine, context, claim);
    };
    for (const each of oids) {
      const claim = new Claim(each, this.session, terms);
      if (!addClaim(engine, context, claim)) {
        free();
        return "duplicateRegistration";
      }
      claims.push(claim);
    }
    this.#hold(registrationKey(registration), free, count);
    return "noError";
  }

  /** Section 7.1.5. */
  unregister(registration: RegisterPdu): ErrorName {
    return this.#free(registrationKey(registration)) ? "noError" : "unknownRegistration";
  }

  /** Section 7.1.2. */
  allocate(allocation: IndexPdu): Reply {
    if (!this.#hasRoom(allocation.varbinds.length)) return { error: "processingError" };
    const allotments: AllocatedIndex[] = [];
    for (const varbind of allocation.varbinds) {
      const allotment = this.commons.indexes.allocate(allocation, varbind);
      if (typeof allotment === "string") {
        for (const { free } of allotments) free();
        return { error: allotment, index: allotments.length + 1 };
      }
      allotments.push(allotment);
    }
    for (const { key, free } of allotments) this.#hold(key, free);
    return { varbinds: allotments.map(({ varbind }) => varbind) };
  }

  /** Section 7.1.3. */
  deallocate({ context, varbinds }: IndexPdu): Reply {
    const keys = varbinds.map((varbind) => indexKey(context, varbind));
    const index = keys.findIndex((key) => !this.#held.has(key)) + 1;
    if (index > 0) return { error: "indexNotAllocated", index };
    for (const key of keys) this.#free(key);
    return {};
  }

  /** Section 7.1.6. */
  addCapabilities(capabilities: AgentCapsPdu): ErrorName {
    const { context, id, description } = capabilities;
    const { registry } = this.commons;
    if (!registry.advertise || !isEncodable(id) || !this.#hasRoom(1)) return "processingError";
    const key = capabilitiesKey(capabilities);
    this.#free(key);
    try {
      const text = fitted(description, MAX_DESCRIPTION);
      this.#hold(key, registry.advertise(formatOid(id), text, context));
      return "noError";
    } catch {
      return "processingError"; // The program serves that context's sysORTable itself.
    }
  }

  /** Section 7.1.7. */
  removeCapabilities(capabilities: AgentCapsPdu): ErrorName {
    return this.#free(capabilitiesKey(capabilities)) ? "noError" : "unknownAgentCaps";
  }

  /** Section 7.1.8. */
  freeAll(): void {
    for (const key of this.#held.keys()) this.#free(key);
  }

  #hasRoom(count: number): boolean {
    const { ofSession, ofAll } = MAX_ENTRIES;
    if (this.#entries + count <= ofSession && this.commons.entries + count <= ofAll) return true;
    const most = `a session may hold ${ofSession} subtrees and indexes, and all of them ${ofAll}`;
    this.session.report(`it was refused more, as ${most}`);
    return false;
  }

  #hold(key: string, free: () => void, entries = 1): void {
    this.#held.set(key, { entries, free });
    this.#entries += entries;
    this.commons.entries += entries;
  }

  #free(key: string): boolean {
    const holding = this.#held.get(key);
    if (!holding) return false;
    this.#held.delete(key);
    this.#entries -= holding.entries;
    this.commons.entries -= holding.entries;
    holding.free();
    return true;
  }
}

function registrationKey({ context, oid, priority, range }: RegisterPdu): string {
  return JSON.stringify(["region", context, formatOid(oid), priority, range]);
}

function capabilitiesKey({ context, id }: AgentCapsPdu): string {
  return JSON.stringify(["capabilities", context, formatOid(id)]);
}
