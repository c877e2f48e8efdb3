import { useEffect, useState } from "preact/hooks";
import { changes, get } from "./api.js";
import { type Query, withQuery } from "./location.js";

export interface Loaded<Data> {
  readonly data?: Data | undefined;
  readonly error?: Error | undefined;
}

const RETRY = 2000;

/** Loads when `key` changes, after each change that the page makes, and `every` so many milliseconds. */
export function useLoaded<Data>(
  key: string,
  load: (signal: AbortSignal) => Promise<Data>,
  every?: number,
): Loaded<Data> {
  const [state, setState] = useState<Loaded<Data> & { key?: string }>({});
  const version = changes.use();
  useEffect(() => {
    const ending = new AbortController();
    const { signal } = ending;
    let timer: number | undefined;
    const again = (pause: number | undefined): void => {
      if (pause === undefined) return;
      timer = window.setTimeout(() => (document.hidden ? again(pause) : refresh()), pause);
    };
    const refresh = (): void => {
      load(signal).then(
        (data) => {
          if (signal.aborted) return;
          setState({ key, data });
          again(every);
        },
        (error: unknown) => {
          if (signal.aborted) return;
          setState((last) => ({ ...(last.key === key && last), key, error: error as Error }));
          again(RETRY);
        },
      );
    };
    refresh();
    return () => {
      ending.abort();
      clearTimeout(timer);
    };
  }, [key, version]);
  return state.key === key ? state : {};
}

export function useData<Data>(path: string, query?: Query, every?: number): Loaded<Data> {
  return useLoaded(withQuery(path, query), (signal) => get<Data>(path, query, signal), every);
}
