// snmpEngineID, snmpEngineBoots and snmpEngineTime (RFC 3414 section 2.2).
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../support/errors.js";
import { isEngineId } from "../base/engine-id.js";
import { MAX_INTEGER } from "../base/integers.js";
import type { AuthoritativeEngine } from "../message/v3-message.js";

/** RFC 3414 section 2.2.3, in seconds. */
export const TIME_WINDOW = 150;

/** RFC 3411's form for octets chosen locally, under the enterprise number kept for examples. */
const GENERATED_PREFIX = Buffer.from("80007ed905", "hex");
const GENERATED_BYTES = 12;

interface StoredIdentity {
  /** The ID for a start without `engineId`. */
  readonly id: string;
  readonly boots: number;
  /** Set while the folder has only ever been used with `engineId`. Only then may `id` change. */
  readonly configured?: true;
}

/** Where the engine ID and boots are stored between runs. */
export interface IdentityRecord {
  readonly stored: unknown;
  write(identity: StoredIdentity): Promise<unknown>;
}

export class Identity implements AuthoritativeEngine {
  boots = 1;
  readonly #isConfigured: boolean;
  #engineId: Buffer | undefined;
  #bootedAt = performance.now();
  #hasRecorded = false;

  constructor(configured: string | undefined) {
    this.#isConfigured = configured !== undefined;
    if (configured !== undefined) this.#engineId = Buffer.from(configured, "hex");
  }

  get engineId(): Buffer {
    return (this.#engineId ??= Buffer.concat([GENERATED_PREFIX, randomBytes(GENERATED_BYTES)]));
  }

  /** Seconds since the last boot, by the monotonic clock. */
  get time(): number {
    return Math.floor((performance.now() - this.#bootedAt) / 1000);
  }

  /** Picks a boots value that is new for this engine ID. With a record, it is stored first. */
  async start(record: IdentityRecord | undefined): Promise<void> {
    if (record) await this.#advanceStored(record);
    else if (this.#isConfigured) this.boots = bootsAt(await freshTick(this.engineId));
    this.#bootedAt = performance.now();
  }

  /** Simulates a restart of an engine that stays in memory. */
  reboot(): void {
    this.boots = Math.min(this.boots + 1, MAX_INTEGER);
    this.#bootedAt = performance.now();
  }

  /** RFC 3414 section 3.2 step 7a. */
  isTimely(boots: number, time: number): boolean {
    return boots === this.boots && boots < MAX_INTEGER && Math.abs(time - this.time) <= TIME_WINDOW;
  }

  async #advanceStored(record: IdentityRecord): Promise<void> {
    const stored = checked(record.stored);
    if (stored && !this.#isConfigured) this.#engineId = Buffer.from(stored.id, "hex");
    // Boots increase under a new ID too, so that a return to the old ID repeats no value.
    const counted = Math.min((stored?.boots ?? 0) + 1, MAX_INTEGER);
    // A configured ID may have run without this folder, and then took its boots from the date.
    const tick = this.#isConfigured && !this.#hasRecorded ? await freshTick(this.engineId) : -1;
    this.boots = Math.max(this.boots, counted, tick < 0 ? 1 : bootsAt(tick));
    const id = stored && !stored.configured ? stored.id : this.engineId.toString("hex");
    const isProvisional = this.#isConfigured && (!stored || stored.configured);
    await record.write({ id, boots: this.boots, ...(isProvisional && { configured: true }) });
    this.#hasRecorded = true;
  }
}

function checked(stored: unknown): StoredIdentity | undefined {
  if (stored === undefined) return undefined;
  const { id, boots, configured } = stored as Record<string, unknown>;
  const isId = typeof id === "string" && isEngineId(Buffer.from(id, "hex"));
  if (isId && typeof boots === "number" && Number.isInteger(boots) && boots > 0) {
    return { id, boots, ...(configured === true && { configured }) };
  }
  throw new InputError("the engine ID and boots in the state folder are damaged");
}

const CLOCK_EPOCH = Date.UTC(2026, 0, 1);
/** At this pace 31 bits last for 17 years. */
const TICK_MS = 250;

const tickAt = (milliseconds: number): number => Math.floor((milliseconds - CLOCK_EPOCH) / TICK_MS);

/** Without a state folder, boots come from the date. They increase even before the epoch. */
function bootsAt(tick: number): number {
  const span = MAX_INTEGER - 1;
  return 1 + (((tick % span) + span) % span);
}

let latest = { tick: NaN, engineIds: new Set<string>() };

/**
 * A tick that no earlier run can have had: it began after this process did, and this process has
 * not used it for the same ID.
 */
async function freshTick(id: Buffer): Promise<number> {
  const engineId = id.toString("hex");
  for (let waited = 0; ; waited += TICK_MS / 10) {
    const tick = tickAt(Date.now());
    if (tick !== latest.tick) latest = { tick, engineIds: new Set() };
    const isFresh = tick !== tickAt(performance.timeOrigin) && !latest.engineIds.has(engineId);
    // A test's frozen clock must not hold the start up for ever.
    if (isFresh || waited > 2 * TICK_MS) {
      latest.engineIds.add(engineId);
      return tick;
    }
    await sleep(TICK_MS / 10);
  }
}
