// A shared source, as one device of a named group serves it.
import { compareOids, type Oid, parseOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { Events } from "../../agent/base/events.js";
import type { Names } from "../base/names.js";
import type { SourceContent, Sources, Variable } from "../base/source.js";
import { Recording } from "../recording/recording.js";
import type { Identity } from "./identity.js";

const SYS_NAME = parseOid("1.3.6.1.2.1.1.5.0");
const IF_PHYS_ADDRESS = parseOid("1.3.6.1.2.1.2.2.1.6");
const NO_HOST = { events: new Events(), store: undefined };
const NO_STATE = { seconds: 0, ownValue: () => undefined };

export interface IdentityModel {
  readonly sources: Sources;
  readonly names: Names;
}

/** Serves `content`, which is the source of a context, with the identity in place. */
export function withIdentity(
  content: SourceContent,
  _context: string,
  _model: IdentityModel,
  identity: Identity,
  _engineId?: string,
): SourceContent {
  const own = (variable: Variable | undefined): Variable | undefined =>
    variable && compareOids(variable.oid, SYS_NAME) === 0
      ? { ...variable, value: { tag: Tag.OctetString, data: Buffer.from(identity.name) } }
      : variable;
  return {
    find: (oid) => own(content.find(oid)),
    after: (oid) => own(content.after(oid)),
    ...(content.writer && { writer: content.writer, restore: () => content.restore?.() }),
  };
}

/** The default context of a device that may run in another thread, without its overrides. */
export function contentOf(model: IdentityModel, identity: Identity): SourceContent {
  const context = model.sources.defaultName() ?? "";
  const content = model.sources.find(context)?.open(NO_HOST, context, NO_STATE);
  return withIdentity(content ?? Recording.empty(), context, model, identity);
}

/** A port's ifPhysAddress. For a port without one, it is the chassis ID. */
export function portMacOf(model: IdentityModel, identity: Identity, ifIndex: number): Uint8Array {
  const oid: Oid = [...IF_PHYS_ADDRESS, ifIndex];
  const data = contentOf(model, identity).find(oid)?.value.data;
  return data instanceof Uint8Array && data.length === 6 ? data : identity.chassisId;
}
