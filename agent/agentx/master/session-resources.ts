// What one session has registered, allocated and advertised (RFC 2741 sections 7.1.2 to 7.1.8).
import { truncateUtf8 } from "../../../support/truncate-utf8.js";
import { nextId } from "../../base/integers.js";
import { formatOid, isEncodable, type Oid } from "../../ber/oid.js";
import { Registration, isEngineSubtree } from "../../delegation/registration.js";
import { addRegistration, removeRegistration } from "../../delegation/registrations.js";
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

/** The state that all sessions of a master share. */
export interface MasterState {
  readonly engine: Engine;
  readonly registry: Registry;
  readonly indexes: IndexAllocator;
  entries: number;
  readonly onChange: (change: MasterChange) => void;
}

/** What has come or gone. */
export type MasterChange = "connection" | "session" | "registration";

interface Resource {
  readonly entries: number;
  readonly free: () => void;
}

export class SessionResources {
  /** By a number that is unique within the session. */
  readonly registrations = new Map<number, RegisterPdu>();
  #lastRegistration = 0;
  readonly #registered = new Map<string, Resource>();
  #entries = 0;

  constructor(
    private readonly state: MasterState,
    private readonly session: Session,
  ) {}

  /** Section 7.1.4. */
  register(pdu: RegisterPdu): ErrorName {
    const { engine } = this.state;
    const { context, oid, range, priority, isInstance, seconds } = pdu;
    const count = range ? range.last - oid[range.place]! + 1 : 1;
    if (oid.length === 0 || !this.#hasRoom(count)) return "requestDenied";
    const oids = Array.from({ length: count }, (_, step): Oid =>
      range ? oid.with(range.place, oid[range.place]! + step) : oid,
    );
    if (oids.some(isEngineSubtree)) return "requestDenied";

    const options = { priority, isInstance, timeout: this.session.timeoutFor(seconds) };
    const registrations: Registration[] = [];
    const free = (): void => {
      for (const registration of registrations) removeRegistration(engine, context, registration);
    };
    for (const each of oids) {
      const registration = new Registration(each, this.session, options);
      if (!addRegistration(engine, context, registration)) {
        free();
        return "duplicateRegistration";
      }
      registrations.push(registration);
    }
    const number = (this.#lastRegistration = nextId(this.#lastRegistration));
    const unregister = (): void => {
      free();
      this.registrations.delete(number);
      this.state.onChange("registration");
    };
    this.#add(registrationKey(pdu), unregister, count);
    this.registrations.set(number, pdu);
    this.state.onChange("registration");
    return "noError";
  }

  /** Section 7.1.5. */
  unregister(pdu: RegisterPdu): ErrorName {
    return this.#free(registrationKey(pdu)) ? "noError" : "unknownRegistration";
  }

  /** Section 7.1.2. */
  allocate(pdu: IndexPdu): Reply {
    if (!this.#hasRoom(pdu.varbinds.length)) return { error: "processingError" };
    const granted: AllocatedIndex[] = [];
    for (const varbind of pdu.varbinds) {
      const allocated = this.state.indexes.allocate(pdu, varbind);
      if (typeof allocated === "string") {
        for (const { free } of granted) free();
        return { error: allocated, index: granted.length + 1 };
      }
      granted.push(allocated);
    }
    for (const { key, free } of granted) this.#add(key, free);
    return { varbinds: granted.map(({ varbind }) => varbind) };
  }

  /** Section 7.1.3. */
  deallocate({ context, varbinds }: IndexPdu): Reply {
    const keys = varbinds.map((varbind) => indexKey(context, varbind));
    const index = keys.findIndex((key) => !this.#registered.has(key)) + 1;
    if (index > 0) return { error: "indexNotAllocated", index };
    for (const key of keys) this.#free(key);
    return {};
  }

  /** Section 7.1.6. */
  addCapabilities(capabilities: AgentCapsPdu): ErrorName {
    const { context, id, description } = capabilities;
    const { registry } = this.state;
    if (!registry.advertise || !isEncodable(id) || !this.#hasRoom(1)) return "processingError";
    const key = capabilitiesKey(capabilities);
    this.#free(key);
    try {
      const text = truncateUtf8(description, MAX_DESCRIPTION);
      this.#add(key, registry.advertise(formatOid(id), text, context));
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
    for (const key of this.#registered.keys()) this.#free(key);
  }

  #hasRoom(count: number): boolean {
    const { ofSession, ofAll } = MAX_ENTRIES;
    if (this.#entries + count <= ofSession && this.state.entries + count <= ofAll) return true;
    const most = `a session may hold ${ofSession} subtrees and indexes, and all of them ${ofAll}`;
    this.session.report(`its request was refused: ${most}`);
    return false;
  }

  #add(key: string, free: () => void, entries = 1): void {
    this.#registered.set(key, { entries, free });
    this.#entries += entries;
    this.state.entries += entries;
  }

  #free(key: string): boolean {
    const resource = this.#registered.get(key);
    if (!resource) return false;
    this.#registered.delete(key);
    this.#entries -= resource.entries;
    this.state.entries -= resource.entries;
    resource.free();
    return true;
  }
}

function registrationKey({ context, oid, priority, range }: RegisterPdu): string {
  return JSON.stringify(["region", context, formatOid(oid), priority, range]);
}

function capabilitiesKey({ context, id }: AgentCapsPdu): string {
  return JSON.stringify(["capabilities", context, formatOid(id)]);
}
