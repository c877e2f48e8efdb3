import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ApiLogEntry, ApiValue } from "../../base/schemas.js";
import { duration, timeOfDay } from "../base/format.js";
import { Icon } from "../parts/icon.js";

const isAbsent = ({ type }: ApiValue): boolean => /^(noSuch|endOf)/.test(type);
const more = ({ length }: readonly unknown[]): VNode | false =>
  length > 1 && <span class="dim"> and {length - 1} more</span>;

/** Messages set the names of keys in backticks. */
const withCode = (text: string): (VNode | string)[] =>
  text.split("`").map((part, at) => (at % 2 === 1 ? <code key={at}>{part}</code> : part));

function Answer({ entry }: { entry: ApiLogEntry }): VNode {
  const { status, explanation, errorIndex = 0, asked, answer, failed } = entry;
  if (status !== "noError" && status !== "sent") {
    const blamed = asked[errorIndex - 1];
    return (
      <>
        <span class="badge bad">{status}</span>{" "}
        {explanation ? withCode(explanation) : blamed && `at ${blamed.name}`}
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
      {failed && <span class="badge warn">nothing there</span>}{" "}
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
    version,
    user,
    context,
    operation,
    notification,
    asked,
    answer,
    delay,
    omitted,
    explanation,
  } = entry;
  // An entry never changes, and hundreds are drawn again with each new one.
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
              <a href={`#/devices/${device}/log`}>{device}</a>
            </td>
          )}
          <td class="from">
            <span class="mono">{from}</span>{" "}
            <span class="dim">{[version && `v${version}`, user].filter(Boolean).join(" ")}</span>
          </td>
          <td>
            <span class={notification ? "badge info" : "badge"}>
              {notification ? "TRAP" : (operation?.toUpperCase() ?? "unread")}
            </span>
          </td>
          <td class="asked">
            <span class="mono">{notification?.name ?? asked[0]?.name}</span>
            {more(asked)}
          </td>
          <td class="answer" title={explanation}>
            {delay !== undefined && <span class="badge warn">{duration(delay)} late</span>}{" "}
            <Answer entry={entry} />
          </td>
        </tr>
        {isOpen && (
          <tr class="details">
            <td colSpan={showsDevice ? 6 : 5}>
              <p class="sender mono">
                {from} {user}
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
