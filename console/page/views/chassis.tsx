// The Jtec chassis, drawn as its cards.
import type { VNode } from "preact";
import type { ApiCard } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { useData } from "../base/use-data.js";
import { Await, Empty } from "../parts/states.js";
import { type Outcome, perform } from "../parts/toasts.js";

type Move = "pull" | "insert" | "fail";

const TONES: Record<string, string> = {
  active: "good",
  uploading: "info",
  failed: "bad",
  ignored: "warn",
};

const move = (address: string, what: Move, body?: object): Promise<ApiCard> =>
  send("POST", `/chassis/${address}/${what}`, body);

async function restore({ address, state, reason }: ApiCard): Promise<undefined> {
  await move(address, state === "pulled" ? "pull" : "insert");
  if (state === "failed") await move(address, "fail", { reason });
  return undefined;
}

async function act(card: ApiCard, what: Move): Promise<Outcome> {
  const { address, state } = await move(card.address, what);
  return { text: `Card ${address} is ${state}`, undo: () => restore(card) };
}

function Card({ card }: { card: ApiCard }): VNode {
  const { address, type, name, version, serialNumber, state, reason } = card;
  const button = (what: Move, label: string, isOffered = true): VNode => (
    <button class="small" disabled={!isOffered} onClick={() => perform(() => act(card, what))}>
      {label}
    </button>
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
    </>
  );
}
