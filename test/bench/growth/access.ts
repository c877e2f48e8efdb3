import { ifMib, snmpv2Mib } from "mibwright/mibs";
import { scratchFolder } from "../../support/environment.js";
import { many, newAgent, walk, whileRunning } from "./agents.js";

const IF_DESCR = "1.3.6.1.2.1.2.2.1.2";
/** One column that lists them, by a case's first word. To walk whole tables would drown the rest. */
const COLUMNS = {
  Users: "1.3.6.1.6.3.15.1.2.2.1.13",
  Communities: "1.3.6.1.6.3.18.1.1.1.8",
  Targets: "1.3.6.1.6.3.12.1.2.1.9",
  Views: "1.3.6.1.6.3.16.1.5.2.1.6",
  Contexts: "1.3.6.1.6.3.16.1.1.1.1",
};

const user = (at) => ({ name: `n${at}`, auth: { protocol: "sha256", password: "authpassword" } });
const community = (at) => ({ name: `n${at}`, from: "127.0.0.1" });
/** Its view holds no notification, so nothing is sent. */
const target = (at) => ({
  address: `udp:127.0.0.1:${at + 1}`,
  community: `n${at}`,
  notify: "none",
});
const view = (at) => [`n${at}`, { include: `${IF_DESCR}.${at}` }];

/** Each gives the options, and what to do to the agent once it runs. */
const SETUPS = {
  Users: (count) => [{ users: many(count, user) }],
  "Users, one by one": (count) => [{}, (agent) => many(count, user).forEach(agent.addUser)],
  Communities: (count) => [{ communities: many(count, community) }],
  "Communities, one by one": (count) => [
    {},
    (agent) => many(count, community).forEach(agent.addCommunity),
  ],
  Targets: (count) => [{ targets: many(count, target) }],
  "Targets, one by one": (count) => [{}, (agent) => many(count, target).forEach(agent.addTarget)],
  "Views, with a user each": (count) => [
    { views: Object.fromEntries(many(count, view)) },
    (agent) => many(count, (at) => agent.addUser({ name: `n${at}`, read: `n${at}` })),
  ],
  "Views: entries of one": (count) => [
    {
      views: { odd: { include: many(count, (at) => `${IF_DESCR}.${2 * at + 1}`) } },
      communities: [{ name: "odd", read: "odd" }],
    },
    (agent) => {
      agent.serve(ifMib, { ifTable: many(2 * count, (at) => ({ ifIndex: at + 1, ifDescr: "" })) });
      return walk(agent, count, IF_DESCR, "odd");
    },
  ],
  Contexts: (count) => [
    {},
    (agent) => many(count, (at) => agent.serve(snmpv2Mib, { sysName: "" }, { context: `n${at}` })),
  ],
};

/** Configures, starts, adds, and walks what the agent lists. */
const caseOf = (name, setUp, remoteAdmin) => ({
  name: remoteAdmin ? `${name}, with remoteAdmin` : name,
  count: 500,
  most: 60_000, // A target takes a port.
  prepare(count) {
    const [options, use] = setUp(count);
    const more = () => remoteAdmin && { remoteAdmin, state: scratchFolder() };
    return () =>
      whileRunning(newAgent({ ...options, ...more() }), async (agent) => {
        await use?.(agent);
        await walk(agent, count, COLUMNS[/\w+/.exec(name)[0]], "admin");
      });
  },
});

export const ACCESS = [false, true].flatMap((remoteAdmin) =>
  Object.entries(SETUPS).map(([name, setUp]) => caseOf(name, setUp, remoteAdmin)),
);
