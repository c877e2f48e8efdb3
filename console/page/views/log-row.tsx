import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ApiLogEntry, ApiValue } from "../../base/schemas.js";
import { duration, timeOfDay } from "../base/format.js";
import { hrefOf } from "../base/location.js";
import { Icon } from "../parts/icon.js";

const isAbsent = ({ type }: ApiValue): boolean => /^(noSuch|endOf)/.test(type);
const more = ({ length }: readonly unknown[]): VNode | false =>
  length > 1 && <span class="dim"> and {length - 1} more</span>;

/** Messages put the names of configuration keys in backticks. */
const withCode = (text: string): (VNode | string)[] =>
  text.split("`").map((part, at) => (at % 2 === 1 ? <code key={at}>{part}</code> : part));

const operationOf = ({ notification, operation }: ApiLogEntry): string =>
  notification ? "TRAP" : (operation?.toUpperCase() ?? "unread");
const lateness = (delay: number): string => `${duration(delay)} late`;
const NOTHING_THERE = "nothing there";

/** All that a row and its details say, for the search. */
export function wordsOf(entry: ApiLogEntry): (string | undefined)[] {
  const { time, from, to, version, user, context, status, reason, explanation, delay } = entry;
  return [
    ...[timeOfDay(time), from, to, version && `v${version}`, user, context, operationOf(entry)],
    ...[status, reason, explanation?.replaceAll("`", ""), entry.notification?.name],
    delay === undefined ? undefined : lateness(delay),
    entry.failed && status === "noError" ? NOTHING_THERE : undefined,
    ...[...entry.asked, ...entry.answer].flatMap(({ name, type, text }) => [name, type, text]),
  ];
}

export const oidsOf = ({ notification, asked, answer }: ApiLogEntry): string[] =>
  [notification ?? [], asked, answer].flat().map(({ oid }) => oid);

function Answer({ entry }: { entry: ApiLogEntry }): VNode {
  const { status, explanation, errorIndex = 0, asked, answer, failed } = entry;
  const isDelivered = status === "sent" || status === "acknowledged";
  if (status !== "noError" && !isDelivered) {
    const culprit = asked[errorIndex - 1];
    return (
      <>
        <span class={failed ? "badge bad" : "badge warn"}>{status}</span>{" "}
        {explanation ? withCode(explanation) : culprit && `at ${culprit.name}`}
      </>
    );
  }
  const absent = failed ? answer.filter(isAbsent) : [];
  if (absent[0]) {
    return (
      <>
        <span class="badge warn">{absent[0].type}</span> <span class="mono">{absent[0].name}</span>
        {more(absent)}
      </>
    );
  }
  const [first] = answer;
  return (
    <>
      {isDelivered && <span class="badge">{status}</span>}
      {failed && <span class="badge warn">{NOTHING_THERE}</span>}{" "}
      {first && (
        <span class="mono">
          {first.oid !== asked[0]?.oid && <span class="dim">{first.name} = </span>}
          {first.text || <i class="dim">empty</i>}
        </span>
      )}
      {more(answer)}
    </>
  );
}

const Varbinds = ({
  title,
  values,
}: {
  title: string;
  values: readonly ApiValue[];
}): VNode | null =>
  values.length === 0 ? null : (
    <div>
      <h3>{title}</h3>
      <ul class="mono">
        {values.map((value, at) => (
          <li key={at} title={value.oid}>
            {value.name}
            {value.type !== "Null" && (
              <>
                {" "}
                <span class="dim">= {value.value !== null && `${value.type}:`}</span>{" "}
                <span class={isAbsent(value) ? "warn" : ""}>{value.text}</span>
              </>
            )}
          </li>
        ))}
      </ul>
    </div>
  );

export function LogRow({
  entry,
  showsDevice,
}: {
  entry: ApiLogEntry;
  showsDevice: boolean;
}): VNode {
  const [isOpen, setOpen] = useState(false);
  const {
    time,
    device,
    from,
    to,
    version,
    user,
    context,
    notification,
    asked,
    answer,
    delay,
    omitted,
    explanation,
  } = entry;
  // An entry never changes, and hundreds are rendered again after each poll.
  return useMemo(
    () => (
      <>
        <tr>
          <td class="mono dim">
            <button
              class="expander"
              aria-expanded={isOpen}
              aria-label="Details"
              onClick={() => setOpen(!isOpen)}
            >
              <Icon name="chevron" />
            </button>
            {timeOfDay(time)}
          </td>
          {showsDevice && (
            <td class="number">
              <a href={hrefOf(`/devices/${device}/log`, { context })}>{device}</a>
            </td>
          )}
          <td class="from">
            <span class="mono">{to ? `to ${to}` : from}</span>{" "}
            <span class="dim">{[version && `v${version}`, user].filter(Boolean).join(" ")}</span>
          </td>
          <td>
            <span class={notification ? "badge info" : "badge"}>{operationOf(entry)}</span>
          </td>
          <td class="asked">
            <span class="mono">{notification?.name ?? asked[0]?.name}</span>
            {more(asked)} {context && <span class="badge">{context}</span>}
          </td>
          <td class="answer" title={explanation}>
            {delay !== undefined && <span class="badge warn">{lateness(delay)}</span>}{" "}
            <Answer entry={entry} />
          </td>
        </tr>
        {isOpen && (
          <tr class="details">
            <td colSpan={showsDevice ? 6 : 5}>
              <p class="sender mono">
                {to ? `to ${to}` : from} {user}
              </p>
              {context && (
                <p>
                  In the context <code>{context}</code>
                </p>
              )}
              {explanation && <p>Why: {withCode(explanation)}.</p>}
              <div class="sides">
                <Varbinds title="Asked" values={asked} />
                <Varbinds title={notification ? "Carried" : "Answered"} values={answer} />
              </div>
              {omitted > 0 && <p class="dim">{omitted} more were not kept.</p>}
            </td>
          </tr>
        )}
      </>
    ),
    [entry, isOpen],
  );
}
