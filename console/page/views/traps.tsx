// Sends a notification: a search for it, and a field for each of its objects.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiDelivery, ApiNotification, ApiNotifiedValue } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { withQuery } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { useSearch } from "../base/use-search.js";
import { SearchBox } from "../parts/controls.js";
import { Field, type Fields, Form } from "../parts/forms.js";
import { Await, Empty } from "../parts/states.js";
import { type DeviceContext, pathOf, UNDO_DELAY } from "../parts/actions.js";
import { type Outcome, perform } from "../parts/toasts.js";

const LINK_DOWN = { name: "linkDown", oid: "1.3.6.1.6.3.1.1.5.3" };
const LINK_UP = { name: "linkUp", oid: "1.3.6.1.6.3.1.1.5.4" };
/** A trap cannot be recalled, but each of these reverses the other. */
const OPPOSITES = new Map([
  [LINK_DOWN.oid, LINK_UP],
  [LINK_UP.oid, LINK_DOWN],
]);

interface Order {
  readonly index: string | undefined;
  readonly texts?: Fields;
}

async function notify(path: string, { name, oid }: typeof LINK_UP, order: Order): Promise<Outcome> {
  const { deliveries } = await send<{ deliveries: ApiDelivery[] }>(
    "POST",
    path,
    { name: oid, ...order },
    // So that the request outlives a page that is closing.
    { keepalive: true },
  );
  const outcomes = deliveries.map(
    ({ target, status, reason }) => `${status} (${[target, reason].filter(Boolean).join(": ")})`,
  );
  return {
    text: `${name}: ${outcomes.join(", ") || "not sent, as the device has no targets"}`,
    isBad: !deliveries.some(({ status }) => status === "sent" || status === "acknowledged"),
  };
}

async function sendTrap(path: string, trap: ApiNotification, order: Order): Promise<Outcome> {
  const { name, oid } = trap;
  const opposite = OPPOSITES.get(oid);
  if (opposite) {
    const outcome = await notify(path, trap, order);
    const undo = (): Promise<Outcome> => notify(path, opposite, { index: order.index });
    return { ...outcome, undo: outcome.isBad ? undefined : undo };
  }
  // A wrong field is reported now, and not after the wait.
  await send("POST", path, { name: oid, ...order, send: false });
  const cancel = (): void => {
    clearTimeout(timer);
    removeEventListener("pagehide", sendNow);
  };
  const sendNow = (): void => {
    cancel();
    perform(() => notify(path, trap, order));
  };
  const timer = setTimeout(sendNow, UNDO_DELAY);
  // A reload would drop the timer, so the trap is sent at once.
  addEventListener("pagehide", sendNow);
  return {
    text: `${name} will be sent in ${UNDO_DELAY / 1000} seconds`,
    duration: UNDO_DELAY,
    undo() {
      cancel();
      return Promise.resolve({ text: `${name} was not sent` });
    },
  };
}

export function Traps({ target }: { target: DeviceContext }): VNode {
  const query = { context: target.context, limit: 5000 };
  const loaded = useData<{ notifications: ApiNotification[] }>(
    pathOf(target, "notifications"),
    query,
  );
  const matches = useSearch();
  const [oid, choose] = useState(LINK_DOWN.oid);
  return (
    <section class="panel">
      <header>
        <h2>Traps</h2>
        <SearchBox label="Search traps" />
      </header>
      <Await loaded={loaded}>
        {({ notifications }) => {
          const found = notifications.filter(
            (each) => matches?.([each.name, each.module, each.description], [each.oid]) ?? true,
          );
          const chosen = found.find((each) => each.oid === oid) ?? found[0];
          if (!chosen) return <Empty title="No trap matches" />;
          return (
            <TrapForm target={target} trap={chosen}>
              <select
                value={chosen.oid}
                onChange={({ currentTarget }) => choose(currentTarget.value)}
              >
                {[...new Set(found.map(({ module }) => module))].map((module) => (
                  <optgroup key={module} label={module}>
                    {found
                      .filter((each) => each.module === module)
                      .map((each) => (
                        <option key={each.oid} value={each.oid}>
                          {each.name}
                        </option>
                      ))}
                  </optgroup>
                ))}
              </select>
            </TrapForm>
          );
        }}
      </Await>
    </section>
  );
}

interface TrapFormProps {
  readonly target: DeviceContext;
  readonly trap: ApiNotification;
  /** The list of notifications. */
  readonly children: VNode;
}

function TrapForm({ target, trap, children }: TrapFormProps): VNode {
  const { context } = target;
  const route = pathOf(target, "notifications");
  const [rows, setRows] = useState<Fields>({});
  const row = rows[trap.oid] ?? "";
  const index = row.trim() || undefined;
  const draft = useData<{ values: ApiNotifiedValue[] }>(`${route}/${trap.oid}`, { context, index });
  /** What the user typed, by the trap and the variable. An untouched field is read when it is sent. */
  const [typed, setTyped] = useState<Readonly<Record<string, Fields>>>({});
  const own = typed[trap.oid] ?? {};
  const values = draft.data?.values ?? [];
  const texts = Object.fromEntries(
    values.flatMap(({ oid }) => (oid in own ? [[oid, own[oid]!]] : [])),
  );
  return (
    <Form
      class="fault-form"
      label="Trap"
      action={() => sendTrap(withQuery(route, { context }), trap, { index, texts })}
    >
      <div class="about">
        <h3>{trap.name}</h3>
        <p class="summary" title={trap.description}>
          {trap.description ?? trap.module}
        </p>
      </div>
      <Field label="Notification">{children}</Field>
      {trap.indexed && (
        <Field label="Row">
          <input
            name="index"
            placeholder="the first"
            value={row}
            onInput={({ currentTarget }) => setRows({ ...rows, [trap.oid]: currentTarget.value })}
          />
        </Field>
      )}
      <button>Send it</button>
      <div class="objects">
        {draft.error && <p class="bad">{draft.error.message}</p>}
        {values.map(({ oid, name, type, text, labels }, at) => (
          <Field key={`${at} ${oid}`} label={name}>
            <input
              name={`texts.${oid}`}
              value={own[oid] ?? (type === "hidden" ? "" : text)}
              placeholder={type === "hidden" ? text : undefined}
              list={`labels-${at}`}
              autocomplete="off"
              onInput={({ currentTarget }) =>
                setTyped({ ...typed, [trap.oid]: { ...own, [oid]: currentTarget.value } })
              }
            />
            <datalist id={`labels-${at}`}>
              {labels?.map((label) => (
                <option key={label} value={label} />
              ))}
            </datalist>
          </Field>
        ))}
      </div>
    </Form>
  );
}
