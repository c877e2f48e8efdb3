// Turns the views of one agent into named recordings.
import { hash } from "node:crypto";
import { SNMP_PORT } from "../../manager/address.js";
import { ipToText } from "../../support/ip.js";
import { secretAround } from "../../manager/secrets.js";
import { MAX_SOURCE_BYTES } from "../recording/limits.js";
import { formatSnmprec, SNMPREC_HEADER } from "../recording/snmprec-writer.js";
import type { Communities } from "./communities.js";
import type { Access } from "./responses.js";
import type { SkipCounts } from "./skipped.js";
import type { View } from "./views.js";

const MAX_CONTEXT_LENGTH = 64;
const LINES_PER_PIECE = 1024;
/** The value on a line of Counter32, TimeTicks or Counter64. */
const MOVING_VALUE = /(\|(?:65|67|70)\|)\d+$/gm;
const FIXED_VALUE = /\|(?:2|4x?|6|64|66)\|/;

export interface AgentRecording {
  /** A file name without its extension. Two recordings may ask for the same one. */
  readonly name: string;
  readonly count: number;
  readonly content: Buffer;
}

export interface RecordingRules {
  readonly communities: Communities;
  readonly keepSecrets: boolean;
  /** Counts the values that are left out. */
  readonly skipped: SkipCounts;
}

/** One recording for each view that differs from the others in its context, the largest first. */
export function* recordingsOf(
  endpoint: string,
  views: readonly View[],
  rules: RecordingRules,
): Iterable<AgentRecording> {
  const ownCommunities = new Set(
    views.flatMap(({ access }) => ("community" in access ? access.community : [])),
  );
  const seen = new Set<string>();
  for (const view of views.toSorted((a, b) => b.values.size - a.values.size)) {
    const { count, content } = format(view, rules);
    if (count === 0) continue;
    const context = contextOf(view.access, ownCommunities);
    if (views.length > 1) {
      const identity = `${fingerprintOf(content)} ${context}`;
      if (seen.has(identity)) continue;
      seen.add(identity);
    }
    yield { name: agentName(endpoint) + contextSuffix(context, rules.communities), count, content };
  }
}

function format(
  { values }: View,
  { communities, keepSecrets, skipped }: RecordingRules,
): Omit<AgentRecording, "name"> {
  const pieces: Buffer[] = [];
  let text = SNMPREC_HEADER;
  let length = text.length;
  let count = 0;
  const malformed = values.forEach((varbind) => {
    if (!keepSecrets && (secretAround(varbind.oid) || communities.occurIn(varbind)))
      return skipped.add("may hold a community or a key; --keep-secrets records them");
    const line = formatSnmprec(varbind);
    length += line.length;
    if (length > MAX_SOURCE_BYTES)
      return skipped.add(`past the ${MAX_SOURCE_BYTES} bytes that a recording may have`);
    text += line;
    if (++count % LINES_PER_PIECE > 0) return;
    pieces.push(Buffer.from(text, "latin1"));
    text = "";
  });
  if (malformed > 0) skipped.add("malformed", malformed);
  return { count, content: Buffer.concat([...pieces, Buffer.from(text, "latin1")]) };
}

/** Counters and time move between two walks of the same data. They count only if there is nothing else. */
function fingerprintOf(content: Buffer): string {
  const text = content.toString("latin1");
  return hash("sha256", FIXED_VALUE.test(text) ? text.replace(MOVING_VALUE, "$1") : text);
}

/** Cisco's `COMMUNITY@10` is its context `vlan-10`. Unless COMMUNITY is in use too, 10 may be secret. */
function contextOf(access: Access, communities: ReadonlySet<string>): string {
  if ("context" in access) return access.context;
  const [, base, vlan] = /^(.+)@(\d{1,4})$/.exec(access.community) ?? [];
  return base !== undefined && communities.has(base) ? `vlan-${vlan}` : "";
}

function contextSuffix(context: string, communities: Communities): string {
  if (context === "") return "";
  // Simulators and some devices name a context after its community.
  if (communities.occurInText(Buffer.from(context, "latin1"))) return "@context";
  return `@${context.slice(0, MAX_CONTEXT_LENGTH).replace(/[^\w-]/g, "_")}`;
}

/** Windows allows no colon in a file name, and commands take a leading hyphen for an option. */
function agentName(endpoint: string): string {
  const octets = Buffer.from(endpoint, "latin1");
  const address = ipToText(octets.subarray(0, -2)).replace(/^:/, "0:").replaceAll(":", "-");
  const port = octets.readUInt16BE(octets.length - 2);
  return port === SNMP_PORT ? address : `${address}_${port}`;
}
