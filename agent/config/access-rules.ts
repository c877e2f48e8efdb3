// The rules of access that span several keys.
import type { z } from "zod";
import type { SettingsIssue } from "../../support/settings.js";
import { didYouMean } from "../../support/suggest.js";
import { type AccessConfig, type TargetConfig, type UserConfig, versionOf } from "./access.js";
import { MAX_NAME_BYTES } from "./limits.js";
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS } from "./protocols.js";
import { BUILT_IN_VIEWS } from "./view-entries.js";

type Issues = Generator<SettingsIssue>;

const issue = (message: string, ...path: PropertyKey[]): SettingsIssue => ({ path, message });

/** A built-in view may be named in any letter case, unless another view has that exact name. */
export function normalizeViewNames<Config extends AccessConfig>(config: Config): Config {
  const entries: Partial<Record<"read" | "write" | "notify", string | undefined>>[] = [
    ...config.communities,
    ...config.users,
    ...config.targets,
  ];
  for (const entry of entries) {
    for (const use of ["read", "write", "notify"] as const) {
      const name = entry[use];
      if (name === undefined || Object.hasOwn(config.views, name)) continue;
      if (BUILT_IN_VIEWS.includes(name.toLowerCase())) entry[use] = name.toLowerCase();
    }
  }
  return config;
}

/** For a schema's `superRefine`. */
export function checkAccess(config: AccessConfig, context: z.RefinementCtx): void {
  // After an issue in one key, its neighbours may not have their final form.
  if (context.issues.length > 0) return;
  for (const { path, message } of accessIssues(config)) {
    context.addIssue({ code: "custom", path: [...path], message });
  }
}

export function* accessIssues(config: AccessConfig): Issues {
  for (const name of Object.keys(config.views)) {
    if (BUILT_IN_VIEWS.includes(name)) yield issue("that view is built in", "views", name);
    if (name === "" || Buffer.byteLength(name) > MAX_NAME_BYTES) {
      yield issue(`expected a name of 1 to ${MAX_NAME_BYTES} bytes`, "views", name);
    }
  }
  yield* entryIssues(config, new Set([...BUILT_IN_VIEWS, ...Object.keys(config.views)]));
}

interface Names {
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** The issues of the communities, users and targets, given the names of the views. */
export function* entryIssues(config: Omit<AccessConfig, "views">, views: Names): Issues {
  // A community may be repeated for other sources, until an entry accepts any source.
  const sourcesTaken = new Set<string>();
  yield* each("communities", config.communities, views, function* ({ name, from }) {
    const entry = JSON.stringify([name, from]);
    if (sourcesTaken.has(entry) || sourcesTaken.has(JSON.stringify([name, null]))) {
      yield issue("given twice", "name");
    }
    sourcesTaken.add(entry);
  });

  const users = new Set<string>();
  yield* each("users", config.users, views, function* (user) {
    if (users.has(user.name)) yield issue("given twice", "name");
    users.add(user.name);
    yield* keyIssues(user, (config.engineId ?? config.state) !== undefined);
  });

  yield* each("targets", config.targets, views, (target) => targetIssues(target, users));
}

/** The issues of each item of a list: its own, and those of the views that it names. */
function* each<Item extends { read?: string; write?: string; notify?: string | undefined }>(
  key: string,
  items: readonly Item[],
  views: Names,
  issuesOf: (item: Item) => Issues,
): Issues {
  let advised = 0;
  for (const [at, item] of items.entries()) {
    for (const { path, message } of issuesOf(item)) yield issue(message, key, at, ...path);
    for (const use of ["read", "write", "notify"] as const) {
      const view = item[use];
      if (view === undefined || views.has(view)) continue;
      yield issue(`no such view${advised++ < MAX_ADVICE ? advice(view, views) : ""}`, key, at, use);
    }
  }
}

/** A suggestion compares every name, so it is computed only for the issues that are shown. */
const MAX_ADVICE = 20;

function advice(view: string, views: Names): string {
  return didYouMean(view, views.keys()) || `; expected one of ${[...views.keys()].join(", ")}`;
}

function* keyIssues({ auth, priv }: UserConfig, hasStableEngineId: boolean): Issues {
  if (!auth) {
    if (priv) yield issue("missing; a user with priv needs auth too", "auth");
    return;
  }
  const hashSize = AUTH_PROTOCOLS[auth.protocol].keySize;
  const cipherSize = priv ? PRIV_PROTOCOLS[priv.protocol].keySize : 0;
  const keys = [
    { use: "auth", key: auth.key, sizes: [hashSize] },
    { use: "priv", key: priv?.key, sizes: [...new Set([cipherSize, hashSize])] },
  ];
  for (const { use, key, sizes } of keys) {
    if (key === undefined) continue;
    if (!sizes.includes(key.length / 2)) {
      yield issue(`expected ${sizes.join(" or ")} bytes`, use, "key");
    } else if (!hasStableEngineId) {
      yield issue("a localized key fits one engine ID: set engineId or state", use, "key");
    }
  }
}

function* targetIssues(target: TargetConfig, users: ReadonlySet<string>): Issues {
  const version = versionOf(target);
  const [needed, other] =
    version === "3" ? (["user", "community"] as const) : (["community", "user"] as const);
  if (target[needed] === undefined) yield issue(`missing; version ${version} needs it`, needed);
  if (target[other] !== undefined) yield issue(`version ${version} takes a ${needed}`, other);
  if (version === "3" && target.user !== undefined && !users.has(target.user)) {
    yield issue(`no such user${didYouMean(target.user, users)}`, "user");
  }
  if (version === "1" && target.type === "inform") yield issue("version 1 has no informs", "type");
}
