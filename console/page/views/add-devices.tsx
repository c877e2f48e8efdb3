import type { VNode } from "preact";
import type { ApiDevice } from "../../base/schemas.js";
import { sendChange } from "../base/api.js";
import { counted } from "../base/format.js";
import { Field, type Fields, Form } from "../parts/forms.js";
import type { Outcome } from "../parts/toasts.js";

async function add({ source, count, name, listen, range, live }: Fields): Promise<Outcome> {
  const group = {
    source: source!.trim(),
    count: Number(count),
    name: name!.trim() || undefined,
    listen: listen!.trim() || undefined,
    range,
    live: live !== undefined,
  };
  const { answer, change } = await sendChange<{ devices: ApiDevice[] }>("POST", "/devices", group);
  const { devices } = answer;
  const place = `${devices.length > 1 ? "from" : "at"} ${devices[0]!.addresses.join(", ")}`;
  return { text: `Added ${counted(devices.length, "device")}, ${place}`, change };
}

interface Props {
  readonly sources: readonly string[];
  readonly range: string | undefined;
}

export const AddDevices = ({ sources, range }: Props): VNode => (
  <Form class="toolbar inline" label="New devices" action={add}>
    <Field label="Source">
      <input class="medium" name="source" list="sources" defaultValue={sources[0]} required />
    </Field>
    <datalist id="sources">
      {sources.map((source) => (
        <option key={source} value={source} />
      ))}
    </datalist>
    <Field label="Count">
      <input name="count" type="number" min="1" defaultValue="1" required />
    </Field>
    <Field label="Group name">
      <input name="name" placeholder="none" />
    </Field>
    <Field label="Address">
      <input class="medium" name="listen" placeholder="the next free one" />
    </Field>
    <Field label="Count up">
      <select name="range">
        {["ports", "addresses"].map((each) => (
          <option key={each} selected={each === range}>
            {each}
          </option>
        ))}
      </select>
    </Field>
    <label class="toggle">
      <input name="live" type="checkbox" />
      Live
    </label>
    <button class="primary">Add</button>
  </Form>
);
