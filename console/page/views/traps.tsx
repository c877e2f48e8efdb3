import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiDelivery, ApiNotification } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { useData } from "../base/use-data.js";
import { Field, type Fields, Form } from "../parts/controls.js";
import { Await } from "../parts/states.js";
import { UNDO_DELAY } from "../parts/actions.js";
import { type Outcome, perform } from "../parts/toasts.js";

/** A trap cannot be called back, but these take back what the other said. */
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
    `${path}/notifications`,
    { name: oid, index },
  );
  const fates = deliveries.map(
    ({ target, status, reason }) => `${status} (${[target, reason].filter(Boolean).join(": ")})`,
  );
  return {
    text: `${name}: ${fates.join(", ") || "nobody was told, as the device has no targets"}`,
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
  const timer = setTimeout(() => perform(() => notify(path, name, index, oid)), UNDO_DELAY);
  return {
    text: `${name} goes out in ${UNDO_DELAY / 1000} seconds`,
    lasts: UNDO_DELAY,
    undo() {
      clearTimeout(timer);
      return Promise.resolve({ text: `${name} was not sent` });
    },
  };
}

export function Traps({ path }: { path: string }): VNode {
  const loaded = useData<{ notifications: ApiNotification[] }>(`${path}/notifications`, {
    limit: 5000,
  });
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
            <Form class="offer" label="Trap" action={(fields) => sendTrap(path, chosen, fields)}>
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
