import { useLayoutEffect, useState } from "preact/hooks";

/** A value outside any component, which components can subscribe to. */
export class Store<Value> {
  readonly #listeners = new Set<(value: Value) => void>();

  constructor(public value: Value) {}

  set(value: Value): void {
    this.value = value;
    for (const listener of this.#listeners) listener(value);
  }

  /** A hook that renders its component again after each change. */
  use(): Value {
    const [, redraw] = useState(this.value);
    useLayoutEffect(() => {
      const listener = (value: Value): void => redraw(() => value);
      this.#listeners.add(listener);
      return () => this.#listeners.delete(listener);
    }, []);
    return this.value;
  }
}

/** Text that is kept in local storage, if the browser allows that. */
export class PersistentStore extends Store<string | undefined> {
  constructor(private readonly key: string) {
    super(ifAllowed(() => localStorage.getItem(key)) ?? undefined);
  }

  override set(value: string | undefined): void {
    ifAllowed(() =>
      value === undefined
        ? localStorage.removeItem(this.key)
        : localStorage.setItem(this.key, value),
    );
    super.set(value);
  }
}

function ifAllowed<Result>(access: () => Result): Result | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
