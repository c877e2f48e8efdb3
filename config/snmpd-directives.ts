// The lines of an snmpd.conf that its translation leaves out, and what to use in their place.
import { groupBy } from "../support/group-by.js";

/** Advice, and the directives that it is for. */
const ADVICE: readonly (readonly [advice: string, directives: string])[] = [
  ["use listen", "agentAddress"],
  ["use system.location", "sysLocation"],
  ["use system.contact", "sysContact"],
  ["use system.name", "sysName"],
  ["use system.description", "sysDescr"],
  ["use system.objectId", "sysObjectID"],
  ["use system.services", "sysServices"],
  ["use targets", "trapsink trap2sink informsink trapsess trapcommunity"],
  ["use authenticationTraps", "authtrapenable"],
  ["use agentxMaster", "master agentXSocket"],
  ["use agentxMasterAccess", "agentXPerms"],
  ["use proxies", "proxy"],
  ["use extend", "extend"],
  ["use schedule, and make the rows with snmpset", "repeat cron at"],
  ["use engineId", "engineID exactEngineID"],
  ["use state", "persistentDir"],
  ["use communities or users", "authcommunity authuser authgroup authaccess setaccess usmUser"],
  ["use --hide-mounts", "ignoremount skipNFSInHostResources"],
  ["use --hide-interfaces", "include_ifmib_iface_prefix"],
  ["translate those files too", "includeDir includeFile"],
  ["is on by default", "disk includeAllDisks load swap linkUpDownNotifications"],
  [
    "has no equivalent",
    `agentgroup agentuser agentXRetries agentXTimeout com2secunix defaultMonitors dlmod
    dontLogTCPWrappersConnects engineIDNic engineIDType exec file ignoredisk interface
    iquerySecName logmatch maxGetbulkRepeats maxGetbulkResponses monitor notificationEvent override
    pass pass_persist perl proc procfix sh smuxpeer smuxsocket`,
  ],
];

/**
 * YAML comments that name each directive with its lines. An unknown directive is given only by its
 * line, because the word may be part of a secret.
 */
export function describeOmitted(lines: readonly { number: number; directive: string }[]): string[] {
  const known = new Map(
    ADVICE.flatMap(([advice, directives]) =>
      directives
        .split(/\s+/)
        .map(
          (name) =>
            [
              name.toLowerCase(),
              `${name === "master" ? "master agentx" : name}: ${advice}`,
            ] as const,
        ),
    ),
  );
  const byAdvice = groupBy(lines, ({ directive }) => [known.get(directive) ?? "not recognised"]);
  return [...byAdvice].map(([advice, same]) => {
    const numbers = same.map(({ number }) => number).join(", ");
    return `# Left out, ${same.length > 1 ? "lines" : "line"} ${numbers}: ${advice}`;
  });
}
