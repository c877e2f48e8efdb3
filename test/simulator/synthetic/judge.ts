// Holds a simulated module to its MIB as net-snmp reads it.
import { RawManager } from "../../support/agents.js";
import { printedBy, snmpwalk } from "../recording/support.js";

const [ACTIVE, CREATE_AND_GO, DESTROY] = [1, 4, 6];
const integer = (data) => ({ tag: 2, data });

async function variablesOf(manager) {
  const found = [];
  for (;;) {
    const { oids, tags, values } = await manager.bulk([found.at(-1)?.oid ?? "0.0"], {
      maxRepetitions: 200,
    });
    for (const [at, oid] of oids.entries()) {
      if (tags[at] >= 0x80) return found;
      found.push({ oid, tag: tags[at], data: values[at] });
    }
  }
}

/** The definitions of some nodes, in their order. */
async function definitionsOf(oids, flags) {
  const text = await printedBy("snmptranslate", [...flags, "-Td", "-On", "-Ir", ...oids]);
  return text.split(/^::= \{ (.*) \}\n/m).flatMap((block, at, all) => {
    if (at % 2 === 1 || at === all.length - 1) return [];
    const clause = (word) => new RegExp(`^  ${word}\\s+(.*)`, "m").exec(block)?.[1].trim() ?? "";
    // The arcs of an instance have no names.
    const path = all[at + 1].replace(/( \d+)+$/, "");
    return {
      name: /^(\S+) OBJECT-TYPE$/m.exec(block)?.[1],
      oid: path.replace(/[\w-]+\((\d+)\)/g, "$1").replaceAll(" ", "."),
      syntax: clause("SYNTAX"),
      isWritable: /^read-(write|create)/.test(clause("MAX-ACCESS")),
      index: clause("INDEX"),
    };
  });
}

function obeys({ tag, data }, syntax) {
  const [, labels] = /^INTEGER \{(.*)\}/.exec(syntax) ?? [];
  if (labels) return labels.includes(`(${data})`);
  const [, ranges] = /^[\w ]+\(([-\d.| ]+)\)$/.exec(syntax) ?? [];
  if (!ranges) return true;
  const measure = data instanceof Uint8Array ? data.length : Number(data);
  return ranges.split("|").some((range) => {
    // net-snmp keeps bounds in 32 bits, with a sign.
    const [min, max = min] = range.split("..").map(Number);
    return measure >= min && measure <= (max < min || (max < 0 && tag !== 2) ? max >>> 0 : max);
  });
}

function indexViolations(objects, entries) {
  const rowsByIndex = new Map();
  return objects.flatMap(({ name, oid, variables }, at) => {
    const { index } = entries[at];
    if (!index) return [];
    const rows = variables.map((variable) => variable.oid.slice(oid.length)).join(" ");
    if (!rowsByIndex.has(index)) rowsByIndex.set(index, rows);
    return rowsByIndex.get(index) === rows
      ? []
      : `${name}: its rows differ from others of ${index}`;
  });
}

async function writeViolations(manager, objects, seen) {
  const violations = [];
  const set = async (what, varbinds) => {
    const { status, index } = await manager.set(varbinds);
    if (status !== "noError") violations.push(`${what}: ${status} at ${varbinds[index - 1]?.[0]}`);
  };
  const writable = objects.filter(({ isWritable }) => isWritable);
  for (const { name, variables } of writable) {
    await set(`${name} = its own value`, [[variables[0].oid, variables[0]]]);
    seen.writes++;
  }
  for (const status of writable.filter(({ syntax }) =>
    /createAndGo\(4\).*destroy\(6\)/.test(syntax),
  )) {
    const [{ oid }] = status.variables;
    if (oid === `${status.oid}.0`) continue;
    const others = writable
      .filter((each) => parentOf(each.oid) === parentOf(status.oid) && each !== status)
      .map(({ variables: [first] }) => [first.oid, first]);
    await set(`${status.name} = destroy`, [[oid, integer(DESTROY)]]);
    if ((await manager.get([oid])).tags[0] < 0x80) violations.push(`${status.name}: not destroyed`);
    await set(`${status.name} = createAndGo`, [[oid, integer(CREATE_AND_GO)], ...others]);
    if ((await manager.get([oid])).values[0] !== ACTIVE)
      violations.push(`${status.name}: not created`);
    seen.rowsCreated++;
  }
  return violations;
}

const parentOf = (oid) => oid.replace(/\.\d+$/, "");

/** `flags` make net-snmp load the module. `seen` counts what could be judged. */
export async function judged(port, flags) {
  const manager = new RawManager(port);
  const variables = await variablesOf(manager);
  const seen = { values: 0, writes: 0, rowsCreated: 0 };
  if (variables.length === 0) return { violations: [], seen };

  const [printed, definitions] = await Promise.all([
    snmpwalk(port, flags, { root: `.${variables[0].oid[0]}` }),
    definitionsOf(
      variables.map(({ oid }) => `.${oid}`),
      flags,
    ),
  ]);
  const violations = printed.split("\n").filter((line) => /Wrong Type|out of range/.test(line));
  const byOid = new Map();
  for (const [at, variable] of variables.entries()) {
    const definition = definitions[at];
    if (!definition.syntax) continue;
    seen.values++;
    if (!obeys(variable, definition.syntax)) {
      violations.push(`${definition.name}: ${variable.data} is no ${definition.syntax}`);
    }
    if (!byOid.has(definition.oid)) byOid.set(definition.oid, { ...definition, variables: [] });
    byOid.get(definition.oid).variables.push(variable);
  }
  const objects = [...byOid.values()];
  if (objects.length === 0) return { violations, seen };
  const entries = await definitionsOf(
    objects.map(({ oid }) => `.${parentOf(oid)}`),
    flags,
  );
  violations.push(
    ...indexViolations(objects, entries),
    ...(await writeViolations(manager, objects, seen)),
  );
  return { violations, seen };
}
