// The Jtec chassis, with its cards and its history.
import type { VNode } from "preact";
import type { ApiCard, ApiChassisEvent } from "../../base/schemas.js";
import { sendChange } from "../base/api.js";
import { dateAndTime } from "../base/format.js";
import { useData } from "../base/use-data.js";
import { ActionButton } from "../parts/forms.js";
import { Await, Empty } from "../parts/states.js";
import type { Outcome } from "../parts/toasts.js";

type Action = "pull" | "insert" | "fail";

const TONES: Record<string, string> = {
  active: "good",
  uploading: "info",
  failed: "bad",
  ignored: "warn",
};

async function act({ address }: ApiCard, what: Action): Promise<Outcome> {
  const { answer, change } = await sendChange<ApiCard>("POST", `/chassis/${address}/${what}`);
  const { state, reason } = answer;
  if (state === "ignored") return { text: `Card ${address} is ignored: ${reason}`, isBad: true };
  return { text: `Card ${address} is ${state}`, change };
}

function Card({ card }: { card: ApiCard }): VNode {
  const { address, type, name, version, softwareVersion, serialNumber, state, reason } = card;
  const button = (what: Action, label: string, isOffered = true): VNode => (
    <ActionButton class="small" disabled={!isOffered} action={() => act(card, what)}>
      {label}
    </ActionButton>
  );
  const isOut = state === "pulled";
  return (
    <li class={`slot ${state}`} aria-label={`Slot ${address}`}>
      <div class={`card ${TONES[state] ?? ""}`}>
        <span class="handle" />
        <span class="status">
          <span class={`dot ${TONES[state] ?? ""}`} />
          {state}
        </span>
        <h2>{name ?? type}</h2>
        <dl>
          <dt>Type</dt>
          <dd>{type}</dd>
          <dt>Version</dt>
          <dd>{version}</dd>

          <dt>Software</dt>
          <dd>{softwareVersion}</dd>
          <dt>Serial</dt>
          <dd>{serialNumber || "none"}</dd>
        </dl>
        <p title={reason}>{reason}</p>
        <span class="vents" />
      </div>
      <span class="address mono">{address}</span>
      <div class="moves">
        {isOut ? button("insert", "Put back") : button("pull", "Pull")}
        {state === "failed" || state === "ignored"
          ? button("insert", "Restart")
          : button("fail", "Fail", !isOut)}
      </div>
    </li>
  );
}

function History(): VNode {
  const loaded = useData<{ events: ApiChassisEvent[] }>("/chassis/history", {}, 1000);
  return (
    <section class="panel fill" aria-label="History">
      <div class="toolbar">
        <strong>History</strong>
        <span class="dim">Newest first</span>
      </div>
      <Await loaded={loaded}>
        {({ events }) =>
          events.length === 0 ? (
            <Empty title="Nothing is recorded yet">
              To record a module, set its jmoMmModGenStHistory to enabled.
            </Empty>
          ) : (
            <div class="scroll">
              <table>
                <thead>
                  <tr>
                    <th>Time</th>
                    <th>Slot</th>
                    <th class="wide">Event</th>
                  </tr>
                </thead>
                <tbody>
                  {[...events].reverse().map(({ time, address, text }, at) => (
                    <tr key={at}>
                      <td class="mono dim">{dateAndTime(time)}</td>
                      <td class="mono">{address}</td>
                      <td>{text}</td>
                    </tr>
                  ))}
                </tbody>
              </table>
            </div>
          )
        }
      </Await>
    </section>
  );
}

export function ChassisView(): VNode {
  const loaded = useData<{ cards: ApiCard[] }>("/chassis", {}, 500);
  return (
    <>
      <div class="heading">
        <h1>Chassis</h1>
        <p>The cards of the chassis file, as the module manager sees them</p>
      </div>
      <Await loaded={loaded}>
        {({ cards }) =>
          cards.length === 0 ? (
            <Empty title="The chassis is empty">Add modules to its file, and they sign on.</Empty>
          ) : (
            <ul class="panel rack">
              {cards.map((card) => (
                <Card key={card.address} card={card} />
              ))}
            </ul>
          )
        }
      </Await>
      <History />
    </>
  );
}
