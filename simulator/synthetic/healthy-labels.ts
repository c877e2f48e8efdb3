// Ranks the labels of an enumeration or of BITS by how healthy they sound.
import { isStatus, showsProblem } from "./problem-words.js";
import { wordsOf } from "./words.js";

/** From best to worst. */
export const Health = {
  Normal: 0,
  Working: 1,
  Enabled: 2,
  Neutral: 3,
  Idle: 4,
  Unknown: 5,
  Bad: 6,
} as const;

const NORMAL =
  /\b(?:ok|okay|normal|good|healthy|pass|passed|success|successful|succeeded|established|full duplex)\b/;
const WORKING =
  /^(?:ipv4|ethernet csmacd|full)$|\b(?:up|running|on ?line|operational|active|valid|ready|forwarding|connected|present|available|closed|in service|redundant|completed?)$/;
const ENABLED = /\b(?:enabled?|on|true|yes)$/;
/** The absence of something, which is good if that is a problem. */
const ABSENT = /\b(?:none|no|false|off|disabled?|inactive|absent|clear|cleared|deasserted)$/;
/** A state machine's first states, and those on the way to its working one. */
const NOT_YET =
  /\b(?:init|initiali[sz]\w+|wait|waiting|pending|(?:connect|establish|authenticat|configur|register|start|stopp|select|request)ing|stop|stopped|blocked|blocking|detached|un(?:bound|confirmed|configured|authenticated|authorized|registered))\b/;
const UNKNOWN =
  /\b(?:other|unknown|undefined|unspecified|unsupported|reserved|na|testing|loopback|by ?pass)\b/;
const BAD =
  /\b(?:fail\w*|err|errors?|fault\w*|critical|major|minor|fatal|severe|warn|warnings?|alarms?|alerts?|degraded|down|lost|loss|missing|bad|broken|dead|depleted|discharg(?:ed|ing)|on battery|off ?line|abnormal|invalid|unavailable|unreachable|disconnected|recoverable|exceeded|overload\w*|overheat\w*|overflow|leak|tripped|aborted|timeout|timed out|mismatch\w*|expired|jam\w*|replac\w*|shutdown|destroy|delete|churn|\w*restart|create|reset|reboot)\b/;
/** Not always bad, as a priority may well be low. So these rank with the unknown. */
const OUT_OF_BOUNDS = /\b(?:low|high|under|over|below|above|open|opened|short|empty)\b/;
const NEGATION = /\b(?:no|not|without) (?=\w)/;

function healthOf(label: string, isProblem: boolean): number {
  const words = wordsOf(label);
  const [before = "", negated] = words.split(NEGATION);
  if (BAD.test(before)) return Health.Bad;
  if (negated !== undefined) {
    if (BAD.test(negated.split(" ")[0]!) || isProblem) return Health.Normal;
    return NORMAL.test(negated) || WORKING.test(negated) ? Health.Bad : Health.Idle;
  }
  if (UNKNOWN.test(words)) return Health.Unknown;
  if (NORMAL.test(words)) return Health.Normal;
  if (ABSENT.test(words)) return isProblem ? Health.Normal : Health.Idle;
  if (NOT_YET.test(words) && !isProblem) return Health.Idle;
  if (OUT_OF_BOUNDS.test(words)) return Health.Unknown;
  const health = WORKING.test(words) ? Health.Working : ENABLED.test(words) && Health.Enabled;
  if (health === false) return Health.Neutral;
  return isProblem && !words.endsWith("closed") ? Health.Bad : health;
}

/** The healthiest labels of the object `name`, in their order, and how healthy they are. */
export function healthiest(
  name: string,
  labels: readonly string[],
): { labels: string[]; health: number } {
  const isProblem = showsProblem(wordsOf(name));
  const ranks = labels.map((label) => healthOf(label, isProblem));
  const health = ranks.reduce((best, rank) => Math.min(best, rank), Health.Bad);
  return { labels: labels.filter((_, at) => ranks[at] === health), health };
}

/** Whether a status is at a label such as down. As a DEFVAL, that is meant for rows not yet in use. */
export const isBadStatus = (name: string, value: unknown): boolean =>
  typeof value === "string" && isStatus(wordsOf(name)) && healthOf(value, false) === Health.Bad;

/** Whether a healthy device may have this bit of the object `name` set. */
export const isHealthyBit = (name: string, label: string): boolean =>
  !showsProblem(wordsOf(name)) && healthOf(label, false) <= Health.Neutral;
