// All that was changed through the API, each with its undo.
import type { VNode } from "preact";
import type { ApiChange, LabInfo } from "../../base/schemas.js";
import { download } from "../base/api.js";
import { changeName, counted, dateAndTime } from "../base/format.js";
import { hrefOf, hrefWith, location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { ActionButton } from "../parts/forms.js";
import { Await, Empty } from "../parts/states.js";
import type { Outcome } from "../parts/toasts.js";
import { undoChange } from "../parts/undo.js";

const PAGE = 200;

async function saveLab(): Promise<Outcome> {
  const text = await download("/lab", "application/yaml", "lab.yaml");
  const hasSecrets = text.startsWith("#");
  const advice = hasSecrets ? ". Its first lines name the variables that stand for secrets." : "";
  return { text: `The lab is saved as lab.yaml${advice}` };
}

export function ChangesView({ lab }: { lab: LabInfo }): VNode {
  const limit = Number(location.use().query.limit) || PAGE;
  const loaded = useData<{ changes: ApiChange[]; total: number }>("/changes", { limit }, 2000);
  return (
    <>
      <div class="heading">
        <h1>Changes</h1>
        <p>What this page and other callers of the API have changed</p>
      </div>
      <section class="panel fill">
        <div class="toolbar">
          <span class="dim spacer">Newest first. Ctrl+Z undoes the newest, in any view.</span>
          {lab.sources && <ActionButton action={saveLab}>Save as a lab file</ActionButton>}
        </div>
        <Await loaded={loaded}>
          {({ changes, total }) =>
            total === 0 ? (
              <Empty title="Nothing is changed">Each change appears here until it is undone.</Empty>
            ) : (
              <>
                <div class="scroll">
                  <table class="changes">
                    <thead>
                      <tr>
                        <th class="minor">Time</th>
                        <th>Where</th>
                        <th class="wide">Change</th>
                        <td />
                      </tr>
                    </thead>
                    <tbody>
                      {[...changes].reverse().map((change) => (
                        <ChangeRow key={change.id} change={change} />
                      ))}
                    </tbody>
                  </table>
                </div>
                <footer class="pager">
                  <span>{counted(total, "change")}</span>
                  {total > changes.length && (
                    <a class="button" href={hrefWith({ limit: limit + PAGE })}>
                      Show older ones
                    </a>
                  )}
                </footer>
              </>
            )
          }
        </Await>
      </section>
    </>
  );
}

function ChangeRow({ change }: { change: ApiChange }): VNode {
  const { time, type, device, deviceName, context, card, inForce } = change;
  const name = card === undefined ? deviceName || `Device ${device!}` : `Slot ${card}`;
  const href = card === undefined ? hrefOf(`/devices/${device!}`, { context }) : "#/chassis";
  return (
    <tr>
      <td class="mono dim minor">{dateAndTime(time)}</td>
      <td>{type === "remove" ? name : <a href={href}>{name}</a>}</td>
      <td class={inForce ? "what" : "what dim"}>
        {changeName(change)} {!inForce && <span class="badge">no longer in force</span>}
      </td>
      <td class="number">
        <ActionButton
          class="small"
          aria-label={`Undo: ${changeName(change)}`}
          action={() => undoChange(change)}
        >
          Undo
        </ActionButton>
      </td>
    </tr>
  );
}
