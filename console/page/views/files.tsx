// Choosing one file of a folder. The choice is the `context` in the URL.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { hrefOf, location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { type DeviceContext, pathOf } from "../parts/actions.js";
import { Empty } from "../parts/states.js";

export interface ContextPage {
  readonly contexts: readonly string[];
  readonly default?: string;
}

const hrefToFile = (context: string): string => hrefOf(location.value.path, { context });

/** A folder may have thousands of files, so they are suggested as their name is typed. */
export function FilePicker({ label, ...target }: DeviceContext & { label: string }): VNode {
  const [typed, setTyped] = useState<string | undefined>(undefined);
  const { contexts = [] } =
    useData<ContextPage>(pathOf(target, "contexts"), { search: typed }).data ?? {};
  return (
    <label class="field file">
      <span>{label}</span>
      <input
        list="contexts"
        value={typed ?? target.context ?? ""}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onChange={({ currentTarget }) => {
          window.location.hash = hrefToFile(currentTarget.value.trim());
          setTyped(undefined);
        }}
      />
      <datalist id="contexts">
        {contexts.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </label>
  );
}

/** For a folder without a default file, as most of snmpsim's are. */
export function ChooseFile(target: DeviceContext): VNode {
  const { contexts = [] } =
    useData<ContextPage>(pathOf(target, "contexts"), { limit: 24 }).data ?? {};
  return (
    <section class="panel fill">
      <Empty title="Choose a file">
        <span class="badges">
          {contexts.map((context) => (
            <a key={context} class="button small" href={hrefToFile(context)}>
              {context}
            </a>
          ))}
        </span>
      </Empty>
    </section>
  );
}
