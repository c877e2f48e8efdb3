// Who sent a SET, in a form that can be stored, so that the agent can later act with their rights.
import { hash } from "node:crypto";
import type { Peer } from "../base/address.js";
import type { Requester } from "../base/requester.js";
import { Version } from "../message/community-message.js";
import { Level } from "../message/v3-message.js";
import type { AcceptedMessage, MatchedCommunity, Principal } from "./message-model.js";
import type { CommunityModel } from "./communities.js";
import type { Users } from "./users.js";
import { AccessRights, SecurityModel, type Vacm } from "./vacm.js";

/** A stored format. It holds no rights: `principalOf` looks those up. */
export type Credentials = Peer & { readonly context: string } & (
    | { readonly kind: "user"; readonly name: string; readonly level: number }
    // Not its security name, which by default depends on its place in the configuration.
    | { readonly kind: "community"; readonly digest: string; readonly model: number }
    // A simulated device that has no configured access accepts anyone.
    | { readonly kind: "anyone" }
  );

interface AccessTables {
  readonly vacm: Vacm;
  readonly users: Users;
  readonly communities: CommunityModel;
}

/** Not a property of the requester, which a handler may log. */
const senders = new WeakMap<Requester, { accepted: AcceptedMessage; peer: Peer }>();
const digests = new WeakMap<MatchedCommunity, string>();

export function rememberSender(requester: Requester, accepted: AcceptedMessage, peer: Peer): void {
  senders.set(requester, { accepted, peer });
}

/** Undefined unless the SET came in an SNMP message, as an AgentX master does not say who asks. */
export function credentialsOf(requester: Requester): Credentials | undefined {
  const sender = senders.get(requester);
  if (!sender) return undefined;
  const { principal, version, context } = sender.accepted;
  const { authenticatedAs, securityName: name } = principal;
  const from = { address: sender.peer.address, port: sender.peer.port, context };
  if (authenticatedAs === undefined) return { kind: "anyone", ...from };
  if (typeof authenticatedAs === "number")
    return { kind: "user", name, level: authenticatedAs, ...from };
  const model = version === Version.V1 ? SecurityModel.V1 : SecurityModel.V2c;
  const digest = digestOf(authenticatedAs);
  return { kind: "community", digest, model, ...from, context: authenticatedAs.context };
}

/** The rights that the same sender would have now, in a context (RFC 3415 section 3.2). */
export function principalOf(
  { vacm, users, communities }: AccessTables,
  credentials: Credentials,
  context: string,
): Principal | undefined {
  if (credentials.kind === "anyone") return undefined;
  if (credentials.kind === "user") {
    const { name, level } = credentials;
    const user = users.named(name);
    const access = user && vacm.accessOf(SecurityModel.Usm, name, level, context);
    if (!access || user.level < level) return undefined;
    return new AccessRights(vacm, access, name, level, name);
  }
  const community = communities
    .list()
    .find(
      (each) =>
        digestOf(each) === credentials.digest &&
        (!each.sources || each.sources(credentials) !== undefined),
    );
  // A community reaches one context only, whatever its group may do.
  if (community?.context !== context) return undefined;
  const access = vacm.accessOf(
    credentials.model,
    community.securityName,
    Level.NoAuthNoPriv,
    context,
  );
  return access && new AccessRights(vacm, access, community.shownName, community);
}

function digestOf(community: MatchedCommunity): string {
  if (!digests.has(community)) digests.set(community, hash("sha256", community.name));
  return digests.get(community)!;
}
