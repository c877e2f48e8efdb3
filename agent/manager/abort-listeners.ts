// One listener for all the requests that share an AbortSignal, as those of a walk do.

interface Abortable {
  fail(error: unknown): void;
}

const bySignal = new WeakMap<AbortSignal, Set<Abortable>>();

function onAbort(this: AbortSignal): void {
  for (const request of bySignal.get(this) ?? []) request.fail(this.reason);
}

export function failOnAbort(signal: AbortSignal, request: Abortable): void {
  if (signal.aborted) return request.fail(signal.reason);
  let requests = bySignal.get(signal);
  if (!requests) {
    bySignal.set(signal, (requests = new Set()));
    signal.addEventListener("abort", onAbort);
  }
  requests.add(request);
}

export function stopListening(signal: AbortSignal, request: Abortable): void {
  const requests = bySignal.get(signal);
  if (!requests?.delete(request) || requests.size > 0) return;
  bySignal.delete(signal);
  signal.removeEventListener("abort", onAbort);
}
