import { useEffect, useState } from "preact/hooks";
import { changes, get } from "./api.js";
import { type Query, withQuery } from "./location.js";

export interface Loaded<Data> {
  readonly data?: Data | undefined;
  readonly error?: Error | undefined;
}

const RETRY = 2000;
/** A slow load, such as a search of a large device, is repeated less often. */
const PAUSE_PER_WORK = 3;

/** Loads when `key` changes, after each change that the page makes, and then at the interval `every`. */
export function useLoaded<Data>(
  key: string,
  load: (signal: AbortSignal) => Promise<Data>,
  every?: number,
): Loaded<Data> {
  const [state, setState] = useState<Loaded<Data> & { key?: string }>({});
  const version = changes.use();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: number | undefined;
    const schedule = (pause: number | undefined): void => {
      if (pause === undefined) return;
      timer = window.setTimeout(() => (document.hidden ? schedule(pause) : refresh()), pause);
    };
    const refresh = (): void => {
      const startedAt = performance.now();
      load(signal).then(
        (data) => {
          if (signal.aborted) return;
          setState({ key, data });
          schedule(every && Math.max(every, PAUSE_PER_WORK * (performance.now() - startedAt)));
        },
        (error: unknown) => {
          if (signal.aborted) return;
          setState((last) => ({ ...(last.key === key && last), key, error: error as Error }));
          schedule(RETRY);
        },
      );
    };
    refresh();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [key, version]);
  return state.key === key ? state : {};
}

export function useData<Data>(path: string, query?: Query, every?: number): Loaded<Data> {
  return useLoaded(withQuery(path, query), (signal) => get<Data>(path, query, signal), every);
}
