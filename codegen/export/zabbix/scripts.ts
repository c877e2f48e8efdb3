// The JavaScript that Zabbix runs on what it receives. Its engine knows only ES5.
// `value` is the received text. Data from the MIB enters a script only as JSON.
import type { Alarm, Item, Kind, Notification, Table } from "../plan.js";
import { MACRO_START } from "./context.js";

/** Zabbix passes on a string as hex pairs if any octet of it is not printable ASCII. */
const OCTETS = String.raw`function octets(s) {
  if (!/^([0-9A-F]{2}(\s+|$))+$/.test(s)) return s.split('').map(function (c) { return c.charCodeAt(0); });
  return s.match(/\w\w/g).map(function (h) { return parseInt(h, 16); });
}`;

const HEX = `function hex(b, joint) {
  return b.map(function (n) { return (256 + n).toString(16).slice(1); }).join(joint);
}`;

/** Real hex pairs end in a space or spell UTF-8. Other text, such as `01`, only looks like them. */
const TEXT = String.raw`function text(s) {
  if (!/^([0-9A-F]{2}(\s+|$))+$/.test(s) || !/\b[89A-F]|\s$/.test(s)) return s;
  try { return decodeURIComponent(s.replace(/(\s*00)*\s*$/, '').replace(/\s*(\w\w)/g, '%$1')); } catch (e) { return s; }
}`;

const UTF8 = `function utf8(b) {
  try { return decodeURIComponent(b.length ? '%' + hex(b, '%') : ''); } catch (e) { return hex(b, ':'); }
}`;

const ADDRESS = `function address(b) {
  return b.length == 16 ? hex(b, '').replace(/(.{4})(?!$)/g, '$1:') : b.length == 4 ? b.join('.') : utf8(b);
}`;

/** A DateAndTime as Unix time. It arrives by its DISPLAY-HINT if Zabbix has the MIB. */
const SECONDS = String.raw`function seconds(b) {
  var offset = b.length < 11 ? 0 : (b[8] == 45 ? -60 : 60) * (b[9] * 60 + b[10]);
  var time = Date.UTC(b[0] * 256 + b[1], b[2] - 1, b[3], b[4], b[5], b[6]) / 1000 - offset;
  return b[2] && time >= 0 ? time : null;
}`;
const HINTED_DATE = String.raw`var d = value.match(/^(\d+)-(\d+)-(\d+),(\d+):(\d+):(\d+)\.(\d+)(?:,(.)(\d+):(\d+))?$/);
if (d) return seconds([0].concat(d.slice(1, d[8] ? 11 : 8).map(function (n) { return isNaN(n) ? n.charCodeAt(0) : +n; })));`;

const script = (...lines: string[]): string => lines.join("\n");

const VALUE_SCRIPTS: Partial<Record<Kind, string>> = {
  text: script(TEXT, "return text(value);"),
  date: script(OCTETS, SECONDS, HINTED_DATE, "return seconds(octets(value));"),
  mac: script(OCTETS, HEX, "var b = octets(value);", "return b.length == 6 ? hex(b, ':') : value;"),
  inetAddress: script(OCTETS, HEX, UTF8, ADDRESS, "return address(octets(value));"),
};

const labelsByValue = ({ labels }: Pick<Item, "labels">) =>
  labels.length > 0
    ? Object.fromEntries(labels.map(({ name, value }) => [value, name]))
    : undefined;

/** Zabbix expands macros in a script, so a brace in a string is written as an escape. */
const json = (data: unknown): string =>
  JSON.stringify(data).replace(/\{(?=[$#])/g, String.raw`\u007b`);

/** Makes a polled value readable, if its kind needs that. */
export function valueScript(item: Item): string | undefined {
  if (item.kind !== "bits") return VALUE_SCRIPTS[item.kind];
  return script(
    OCTETS,
    `var labels = ${json(labelsByValue(item))}, set = [];`,
    "octets(value).forEach(function (n, at) {",
    "  for (var i = 0; i < 8; i++) if (n & (128 >> i)) set.push(labels[at * 8 + i] || at * 8 + i);",
    "});",
    "return set.join(', ');",
  );
}

/** An item's name has at most 255 characters and a graph's 128, with the column's name. */
const MAX_ROW_NAME = { item: 160, graph: 44 };

/**
 * Gives each discovered row a unique `{#ROW}`: its name, and what the name leaves unsaid of its
 * index. `{#SHORTROW}` is for graphs. A row of `{#NAMEn}` alone belongs to the table that holds the name, and is dropped.
 */
export function discoveryScript({ index, names, namesAreKey, isTransient }: Table): string {
  const parts = index.map((part) => [part.length, part.kind, labelsByValue(part)]);
  return script(
    TEXT,
    HEX,
    UTF8,
    ADDRESS,
    `var parts = ${json(parts)}, names = ${json(names.map(({ indexParts }) => indexParts))};`,
    `var useAll = ${namesAreKey || isTransient};`,
    String.raw`function macro(name) { return '{' + '#' + name + '}'; }
var rows = JSON.parse(value), byIndex = Object.create(null), seen = Object.create(null);
function unique(name, most, suffix) {
  if (name.length > most) name = name.slice(0, most).replace(/[\ud800-\udbff]$/, '') + '...';
  if (seen[most + name]) name += ' (' + suffix + ')';
  seen[most + name] = true;
  return name;
}
rows.forEach(function (row) { byIndex[row[macro('SNMPINDEX')]] = row; });
return JSON.stringify(rows.filter(function (row) {
  return Object.keys(row).some(function (key) { return /#COLUMN/.test(key); });
}).map(function (row, number) {
  var index = row[macro('SNMPINDEX')], arcs = index.split('.').map(Number), at = 0, ends = [], words = [];
  if (/^[\d.]+$/.test(index)) parts.forEach(function (part) {
    var length = part[0] == 'counted' ? arcs[at++] : part[0] == 'implied' ? arcs.length : part[0];
    var b = arcs.slice(at, at += length), kind = part[1];
    ends.push(at);
    words.push(kind == 'text' ? utf8(b) : kind == 'inetAddress' ? address(b) : kind == 'mac' ? hex(b, ':')
      : kind == 'octets' ? (/^[ -~]*$/.test(utf8(b)) ? utf8(b) : hex(b, ':')) : part[2] && part[2][b[0]] || b.join('.'));
  });
  if (at < arcs.length) words.push(at ? arcs.slice(at).join('.') : index);
  var found = [], covered = 0;
  names.forEach(function (count, n) {
    var owner = count < parts.length ? byIndex[arcs.slice(0, ends[count - 1]).join('.')] : row;
    var name = owner && owner[macro('NAME' + n)];
    if (!name || (found.length && !useAll)) return;
    found.push(text(name));
    covered = Math.max(covered, count);
  });
  var name = found.concat(words.slice(covered)).join(', ').replace(/[\x00-\x1f]/g, ' ').replace(${MACRO_START}, '{ ');
  var suffix = index.length < 12 ? index : '#' + number, result = {};
  result[macro('SNMPINDEX')] = index;
  result[macro('ROW')] = unique(name, ${MAX_ROW_NAME.item}, suffix);
  result[macro('SHORTROW')] = unique(name, ${MAX_ROW_NAME.graph}, suffix);
  return result;
}));`,
  );
}

/**
 * Finds a varbind in a trap as net-snmp prints it with numeric OIDs: one line for each, where a
 * string is quoted or in hex. `show` keeps a value on one line and free of the separator `|`.
 */
const VARBINDS = String.raw`function varbind(oid) {
  var m = value.match(new RegExp('(?:^|\\n)\\s*(?:iso|\\.?1)' + oid.slice(1).replace(/\./g, '\\.') +
    '(?:\\.([\\d.]+))?\\s+(?:= |type=\\d+\\s+value=)?(?:([\\w-]+): )?("(?:[^"\\\\]|\\\\[\\s\\S])*"|.*(?:\\n(?:[0-9A-F]{2} )+)*)'));
  if (!m) return { instance: '', text: '' };
  var s = m[3].replace(/^"([\s\S]*)"$/, '$1').replace(/\\(["\\])/g, '$1');
  var isHex = m[2] == 'Hex-STRING' || /^([0-9A-F]{2} \s*)+$/.test(s), b = isHex && octets(s);
  return { instance: m[1] || '', octets: b, text: b ? utf8(b) : s.replace(/^\S*\((-?\d+)\).*/, m[3][0] == '"' ? '$&' : '$1') };
}
function show(s) {
  return String(s).replace(/[\x00-\x1f|\\]/g, function (c) { return '\\x' + hex([c.charCodeAt(0)]); });
}`;

const FIELDS = `function fields(list) {
  return list.map(function (f) {
    var v = varbind(f[1]), b = v.octets, kind = f[2], s = f[3] && f[3][v.text] || v.text;
    if (b && kind == 'date' && seconds(b)) s = new Date(seconds(b) * 1000).toISOString();
    else if (b && kind != 'text') s = kind == 'inetAddress' ? address(b) : hex(b, ':');
    else if (f[4] && /^-?\\d+$/.test(s)) s = Number(s + 'e-' + f[4]);
    return f[0] + '=' + show(s);
  }).join(', ');
}`;

const TRAP_FUNCTIONS = script(OCTETS, HEX, UTF8, VARBINDS);
const FIELD_FUNCTIONS = script(ADDRESS, SECONDS, FIELDS);

export const TRAP_OID = "1.3.6.1.6.3.1.1.4.1.0";

const fieldsCall = ({ fields }: Notification): string =>
  `fields(${json(
    fields
      .filter(({ oid }) => oid !== "")
      .map((field) => [field.name, field.oid, field.kind, labelsByValue(field), field.decimals]),
  )})`;

/** Gives `name: field=value, …`. */
export function notificationScript(notification: Notification): string {
  if (notification.fields.length === 0) return `return ${json(notification.name)};`;
  const result = `return ${json(`${notification.name}: `)} + ${fieldsCall(notification)};`;
  return script(TRAP_FUNCTIONS, FIELD_FUNCTIONS, result);
}

export const DIGEST_LENGTH = 8;

/**
 * Gives `severity | resource | text | digest` for a raise or a clear. The digest stands for the
 * severity and the resource, because a trigger can compare only a part of fixed length.
 */
export function alarmScript({ raise, clear, columns, keys, text }: Alarm): string {
  const { severityField } = raise;
  const severities = severityField?.values.map(({ value, severity }) => [value, severity] as const);
  const stated = severityField
    ? `${json(Object.fromEntries(severities!))}[varbind(${json(severityField.field.oid)}).text] || `
    : "";
  const varbinds = (items: readonly Item[]) => `${json(items.map(({ oid }) => oid))}.map(varbind)`;
  return script(
    TRAP_FUNCTIONS,
    ...(text ? [] : [FIELD_FUNCTIONS]),
    `var trap = varbind(${json(TRAP_OID)}).text.replace(/^(iso|\\.1)/, '1').trim();`,
    `var severity = trap == ${json(clear.oid)} ? 'cleared' : ${stated}${json(raise.severity)};`,
    `var resource = ${varbinds(columns)}.map(function (v) { return v.instance; })`,
    "  .filter(function (s, at, all) { return s && s != '0' && all.indexOf(s) == at; });",
    `if (!resource.length) resource = ${varbinds(keys)}.map(function (v) { return v.text; });`,
    "var state = severity + ' | ' + show(resource.join(', '));",
    `var detail = ${text ? `show(varbind(${json(text.oid)}).text)` : fieldsCall(raise)};`,
    `return state + ' | ' + detail + ' | ' + sha256(state).slice(0, ${DIGEST_LENGTH});`,
  );
}
