/**
 * A map of requests that come and go quickly. A Map's discarded tables keep their values alive
 * until a full garbage collection, and with them whole responses. So a value is held in a box,
 * which is emptied when the value is taken.
 */
export class InFlight<Key, Value> {
  readonly #boxes = new Map<Key, { value: Value | undefined }>();

  get(key: Key): Value | undefined {
    return this.#boxes.get(key)?.value;
  }

  set(key: Key, value: Value): void {
    this.#boxes.set(key, { value });
  }

  take(key: Key): Value | undefined {
    const box = this.#boxes.get(key);
    if (!box) return undefined;
    const { value } = box;
    box.value = undefined;
    this.#boxes.delete(key);
    return value;
  }

  keys(): Iterable<Key> {
    return this.#boxes.keys();
  }
}
