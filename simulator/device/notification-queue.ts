const MAX_WAITING = 100_000;
/** Fewer notifications than a receiver's default socket buffer holds. */
const WINDOW_SIZE = 64;
/** A window that is full of unacknowledged informs is given up after this time. */
const WINDOW_TIMEOUT_MS = 100;

type Send = () => Promise<void>;

/**
 * Limits how many of a fleet's notifications are in flight. Each may take a socket, so a coldStart
 * from all devices at once would double the fleet's file descriptors.
 */
export class NotificationQueue {
  /** Those that are queued or in flight. */
  #waiting = 0;
  /** A queue of two stacks: new ones are pushed on the first, and the oldest is last in the second. */
  #newer: Send[] = [];
  #older: Send[] = [];
  #window = { used: 0, finished: 0 };
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly maxWaiting = MAX_WAITING) {}

  /** Returns false if too many wait. `send` must not reject. */
  add(send: Send): boolean {
    if (this.#waiting >= this.maxWaiting) return false;
    this.#waiting++;
    this.#newer.push(send);
    this.#fillWindow();
    return true;
  }

  #fillWindow(): void {
    while (this.#window.used < WINDOW_SIZE) {
      if (this.#older.length === 0 && this.#newer.length > 0)
        [this.#older, this.#newer] = [this.#newer.reverse(), this.#older];
      const send = this.#older.pop();
      if (!send) return;
      this.#start(send);
    }
    this.#timer ??= setTimeout(() => {
      this.#window = { used: 0, finished: 0 };
      this.#resume();
    }, WINDOW_TIMEOUT_MS);
  }

  #start(send: Send): void {
    const window = this.#window;
    window.used++;
    void send().then(() => {
      if (window.finished++ > 0) return;
      // The senders' sockets close in the next turn.
      setImmediate(() => {
        this.#waiting -= window.finished;
        window.used -= window.finished;
        window.finished = 0;
        if (window === this.#window) this.#resume();
      });
    });
  }

  #resume(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#fillWindow();
  }
}
