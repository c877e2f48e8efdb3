/** Gives each object its wanted name, with a numeric suffix if that is already taken. */
export class UniqueNames {
  readonly #names = new Map<object, string>();
  /** How often each name was asked for. */
  readonly #uses = new Map<string, number>();

  of(thing: object, wanted: string): string {
    let name = this.#names.get(thing);
    if (name !== undefined) return name;
    for (name = wanted; this.#uses.has(name); name = `${wanted}_${this.#uses.get(wanted)!}`) {
      this.#uses.set(wanted, this.#uses.get(wanted)! + 1);
    }
    this.#uses.set(name, 1);
    this.#names.set(thing, name);
    return name;
  }
}
