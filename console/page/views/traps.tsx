import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiDelivery, ApiNotification } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { withQuery } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { Field, type Fields, Form } from "../parts/forms.js";
import { Await } from "../parts/states.js";
import { type DeviceContext, pathOf, UNDO_DELAY } from "../parts/actions.js";
import { type Outcome, perform } from "../parts/toasts.js";

/** A trap cannot be recalled, but each of these reverses the other. */
const OPPOSITES = new Map([
  ["linkDown", "linkUp"],
  ["linkUp", "linkDown"],
]);

async function notify(
  path: string,
  name: string,
  index: string | undefined,
  oid = name,
): Promise<Outcome> {
  const { deliveries } = await send<{ deliveries: ApiDelivery[] }>(
    "POST",
    path,
    { name: oid, index },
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

async function sendTrap(
  path: string,
  { name, oid }: ApiNotification,
  fields: Fields,
): Promise<Outcome> {
  const index = fields.index?.trim() || undefined;
  const opposite = OPPOSITES.get(name);
  if (opposite) {
    const outcome = await notify(path, name, index, oid);
    return { ...outcome, undo: outcome.isBad ? undefined : () => notify(path, opposite, index) };
  }
  const cancel = (): void => {
    clearTimeout(timer);
    removeEventListener("pagehide", sendNow);
  };
  const sendNow = (): void => {
    cancel();
    perform(() => notify(path, name, index, oid));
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
  const { context } = target;
  const route = pathOf(target, "notifications");
  const path = withQuery(route, { context });
  const loaded = useData<{ notifications: ApiNotification[] }>(route, { context, limit: 5000 });
  const [oid, choose] = useState<string | undefined>(undefined);
  return (
    <section class="panel">
      <h2>Traps</h2>
      <Await loaded={loaded}>
        {({ notifications: all }) => {
          const chosen =
            all.find((each) => each.oid === oid) ??
            all.find(({ name }) => name === "linkDown") ??
            all[0]!;
          const modules = [...new Set(all.map(({ module }) => module))];
          return (
            <Form
              class="fault-form"
              label="Trap"
              action={(fields) => sendTrap(path, chosen, fields)}
            >
              <div class="about">
                <h3>{chosen.name}</h3>
                <p title={chosen.description}>
                  {chosen.objects.length > 0
                    ? `With the device's own ${chosen.objects.join(", ")}.`
                    : "It carries no values."}
                </p>
              </div>
              <Field label="Notification">
                <select
                  value={chosen.oid}
                  onChange={({ currentTarget }) => choose(currentTarget.value)}
                >
                  {modules.map((module) => (
                    <optgroup key={module} label={module}>
                      {all
                        .filter((each) => each.module === module)
                        .map((each) => (
                          <option key={each.oid} value={each.oid}>
                            {each.name}
                          </option>
                        ))}
                    </optgroup>
                  ))}
                </select>
              </Field>
              {chosen.indexed && (
                <Field label="Row">
                  <input name="index" placeholder="the first" />
                </Field>
              )}
              <button>Send it</button>
            </Form>
          );
        }}
      </Await>
    </section>
  );
}
