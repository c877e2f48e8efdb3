// Forms that begin faults, and the list of the faults and behaviours in force.
import type { ComponentChildren, VNode } from "preact";
import type { ApiBehaviour, ApiFault } from "../../base/schemas.js";
import { location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { behaviourName, behaviourSubject, faultName, faultTiming } from "../base/format.js";
import { Toggle } from "../parts/controls.js";
import { ActionButton, Field, type Fields, Form } from "../parts/forms.js";
import { FaultBadge } from "../parts/fault-badges.js";
import { Empty } from "../parts/states.js";
import { begin, type DeviceContext, end, oidOf, pathOf, UNDO_DELAY } from "../parts/actions.js";
import { Traps } from "./traps.js";

interface FaultForm {
  readonly title: string;
  readonly about: string;
  readonly button: string;
  readonly fields?: ComponentChildren;
  readonly fault: (fields: Fields, target: DeviceContext) => object | Promise<object>;
  readonly done: string;
  /** What it affects in a folder. By default the user chooses between one file and all. */
  readonly scope?: "file" | "device";
  /** For how long it can be undone, if that is limited. */
  readonly duration?: number;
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
    about: "No request is answered.",
    button: "Go silent",
    fault: () => ({ type: "silence" }),
    done: "No request is answered",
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
    scope: "file",
  },
  {
    title: "Error",
    about: "Requests for a subtree fail.",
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
    fault: async ({ oid, status }, target) => ({
      type: "error",
      oid: await oidOf(target, oid!),
      status,
    }),
    done: "Requests for it fail",
    scope: "file",
  },
  {
    title: "Reboot",
    about: "The whole device restarts its uptime and counters, and sends coldStart.",
    button: "Reboot",
    fault: () => ({ type: "reboot", after: UNDO_DELAY }),
    done: `The device reboots in ${UNDO_DELAY / 1000} seconds`,
    scope: "device",
    duration: UNDO_DELAY,
  },
];

interface Props {
  readonly target: DeviceContext;
  readonly faults: readonly ApiFault[];
}

export function FaultsView({ target, faults }: Props): VNode {
  const { all } = location.use().query;
  const targetFor = (scope: FaultForm["scope"] = all ? "device" : "file"): DeviceContext =>
    scope === "file" ? target : { ...target, context: undefined };
  return (
    <div class="faults fill">
      <div class="stack">
        <section class="panel">
          <header>
            <h2>Faults</h2>
            {target.context && <Toggle name="all">Silence, delay and loss affect all files</Toggle>}
          </header>
          {FAULT_FORMS.map(({ title, about, button, fields, fault, done, scope, duration }) => (
            <Form
              key={title}
              class="fault-form"
              label={title}
              action={async (given) => ({
                ...(await begin(targetFor(scope), "faults", await fault(given, target), done)),
                duration,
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
        <Traps target={target} />
      </div>
      <InForce target={target} faults={faults} />
    </div>
  );
}

const isReplaced = (own: ApiBehaviour["behaviour"], later: readonly ApiBehaviour[]): boolean =>
  own.type === "counter" &&
  later.some(
    ({ behaviour: other }) =>
      other.type === "counter" &&
      other.replace &&
      other.oid === own.oid &&
      other.context === own.context,
  );

function InForce({ target, faults }: Props): VNode {
  const { behaviours = [] } =
    useData<{ behaviours: ApiBehaviour[] }>(pathOf(target, "behaviours"), {}, 2000).data ?? {};
  const endButton = (kind: "faults" | "behaviours", id: number, name: string): VNode => (
    <ActionButton aria-label={`End ${name}`} action={() => end(target, kind, id, name)}>
      End
    </ActionButton>
  );
  return (
    <section class="panel in-force">
      <h2>In force</h2>
      {faults.length + behaviours.length === 0 && (
        <Empty title="The device is healthy">
          Its faults and behaviours appear here, including those of the lab file.
        </Empty>
      )}
      <ul>
        {faults.map((each) => (
          <li key={each.id}>
            <div>
              <FaultBadge {...each} />
              <p>{faultTiming(each.fault)}</p>
            </div>
            {endButton("faults", each.id, faultName(each))}
          </li>
        ))}
        {behaviours.map(({ id, name, behaviour }, at) => (
          <li key={id}>
            <div>
              <span class="badge info">{behaviourSubject({ behaviour, name })}</span>
              <p>
                {behaviourName(behaviour)}
                {isReplaced(behaviour, behaviours.slice(at + 1)) &&
                  ", but a later rate replaces this"}
              </p>
            </div>
            {endButton(
              "behaviours",
              id,
              `${behaviour.type} of ${behaviourSubject({ behaviour, name })}`,
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
