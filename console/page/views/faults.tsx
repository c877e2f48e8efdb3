// Faults by a click, and what is in force.
import type { ComponentChildren, VNode } from "preact";
import type { ApiBehaviour, ApiDevice } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { useData } from "../base/use-data.js";
import { behaviourName, faultName, faultTiming } from "../base/format.js";
import { Field, type Fields, Form } from "../parts/controls.js";
import { FaultBadge } from "../parts/fault-badges.js";
import { Empty } from "../parts/states.js";
import { begin, UNDO_DELAY } from "../parts/actions.js";
import { perform } from "../parts/toasts.js";
import { Traps } from "./traps.js";

interface FaultForm {
  readonly title: string;
  readonly about: string;
  readonly button: string;
  readonly fields?: ComponentChildren;
  readonly fault: (fields: Fields) => object;
  readonly done: string;
  /** For how long it can be taken back, if not for good. */
  readonly grace?: number;
}

const STATUSES = [
  "genErr",
  "noSuchName",
  "tooBig",
  "noAccess",
  "resourceUnavailable",
  "authorizationError",
];

const FAULT_FORMS: readonly FaultForm[] = [
  {
    title: "Silence",
    about: "It answers nobody, and sends nothing.",
    button: "Go silent",
    fault: () => ({ type: "silence" }),
    done: "The device is silent",
  },
  {
    title: "Delay",
    about: "Every answer comes late.",
    button: "Delay answers",
    fields: (
      <Field label="By">
        <input name="by" defaultValue="500ms" required />
      </Field>
    ),
    fault: ({ by }) => ({ type: "delay", by }),
    done: "Answers are delayed",
  },
  {
    title: "Loss",
    about: "Some requests never arrive.",
    button: "Lose requests",
    fields: (
      <Field label="Per cent">
        <input name="rate" type="number" min="0" max="100" step="any" defaultValue="25" required />
      </Field>
    ),
    fault: ({ rate }) => ({ type: "loss", rate: Number(rate) / 100 }),
    done: "Requests are being lost",
  },
  {
    title: "Link down",
    about: "An interface goes down, with linkDown.",
    button: "Take it down",
    fields: (
      <Field label="ifIndex">
        <input name="ifIndex" type="number" min="1" defaultValue="1" required />
      </Field>
    ),
    fault: ({ ifIndex }) => ({ type: "flap", ifIndex: Number(ifIndex) }),
    done: "The link is down",
  },
  {
    title: "Error",
    about: "All beneath a name or an OID fails.",
    button: "Fail it",
    fields: (
      <>
        <Field label="At">
          <input name="oid" defaultValue="ifTable" required />
        </Field>
        <Field label="With">
          <select name="status">
            {STATUSES.map((each) => (
              <option key={each}>{each}</option>
            ))}
          </select>
        </Field>
      </>
    ),
    fault: ({ oid, status }) => ({ type: "error", oid, status }),
    done: "Requests for it fail",
  },
  {
    title: "Reboot",
    about: "Uptime and counters start again, with coldStart.",
    button: "Reboot",
    fault: () => ({ type: "reboot", after: UNDO_DELAY }),
    done: `The device reboots in ${UNDO_DELAY / 1000} seconds`,
    grace: UNDO_DELAY,
  },
];

export function FaultsView({ device }: { device: ApiDevice }): VNode {
  const path = `/devices/${device.number}`;
  return (
    <div class="faults fill">
      <div class="stack">
        <section class="panel">
          <h2>Faults</h2>
          {FAULT_FORMS.map(({ title, about, button, fields, fault, done, grace }) => (
            <Form
              key={title}
              class="offer"
              label={title}
              action={async (given) => ({
                ...(await begin(`${path}/faults`, fault(given), done)),
                lasts: grace,
              })}
            >
              <div class="about">
                <h3>{title}</h3>
                <p>{about}</p>
              </div>
              {fields}
              <button>{button}</button>
            </Form>
          ))}
        </section>
        <Traps path={path} />
      </div>
      <InForce path={path} device={device} />
    </div>
  );
}

function InForce({ path, device: { faults } }: { path: string; device: ApiDevice }): VNode {
  const { behaviours = [] } =
    useData<{ behaviours: ApiBehaviour[] }>(`${path}/behaviours`, {}, 2000).data ?? {};
  const endButton = (what: string, name: string): VNode => (
    <button
      aria-label={`End ${name}`}
      onClick={() => perform(() => send("DELETE", `${path}/${what}`).then(() => undefined))}
    >
      End
    </button>
  );
  return (
    <section class="panel in-force">
      <h2>In force</h2>
      {faults.length + behaviours.length === 0 && (
        <Empty title="The device is well">
          Its faults and behaviours appear here, with those of the lab file.
        </Empty>
      )}
      <ul>
        {faults.map((each) => (
          <li key={each.id}>
            <div>
              <FaultBadge {...each} />
              <p>{faultTiming(each.fault)}</p>
            </div>
            {endButton(`faults/${each.id}`, faultName(each.fault))}
          </li>
        ))}
        {behaviours.map(({ id, behaviour }) => (
          <li key={id}>
            <div>
              <span class="badge info">{behaviour.oid}</span>
              <p>{behaviourName(behaviour)}</p>
            </div>
            {endButton(`behaviours/${id}`, `${behaviour.type} of ${behaviour.oid}`)}
          </li>
        ))}
      </ul>
    </section>
  );
}
