// What runs that may wait have in common: they wait for the host unless their signal fires, and they let the event loop
// have a turn now and then, even if the host never makes them wait.

import { Failure } from "../errors.js";

const WORK_MILLISECONDS = 50;
/** Reading the clock costs as much as a request, so while requests are quick it is read at only one in so many. */
const LONGEST_STRIDE = 16;

export type HostResponse = { readonly answer: unknown } | { readonly error: unknown };

export function settled(promise: PromiseLike<unknown>): Promise<HostResponse> {
  return Promise.resolve(promise).then(
    (answer) => ({ answer }),
    (error) => ({ error }),
  );
}

export function aborted(signal: AbortSignal): Failure {
  return new Failure("ABORTED", "the run was aborted").causedBy(signal.reason);
}

/** Thousands of runs may wait on one signal, which would warn of a leak if each listened to it. */
const waitersBySignal = new WeakMap<AbortSignal, Set<() => void>>();

function waitersOf(signal: AbortSignal): Set<() => void> {
  const known = waitersBySignal.get(signal);
  if (known) return known;
  const waiters = new Set<() => void>();
  waitersBySignal.set(signal, waiters);
  signal.addEventListener("abort", () => {
    for (const wake of waiters) wake();
  });
  return waiters;
}

/** A message is not slowed in a hidden page as a timer is, nor held up by a test's fake timers. */
function nextTurn(): Promise<unknown> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === "undefined") {
      setTimeout(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

export class Pacer {
  /** When the present stretch of work began, and when the clock was last read. */
  private since = 0;
  private latest = 0;
  private stride = 1;
  private countdown = 1;

  constructor(private readonly signal: AbortSignal | undefined) {}

  /** Whether it is time to `rest`. Once it is, it stays so until then. After long work, always look at the clock. */
  isDue(isAfterLongWork: boolean): boolean {
    if (--this.countdown > 0 && !isAfterLongWork) return false;
    const now = Date.now();
    this.since ||= now;
    this.stride = now === this.latest ? Math.min(2 * this.stride, LONGEST_STRIDE) : 1;
    this.latest = now;
    const isDue = Math.abs(now - this.since) >= WORK_MILLISECONDS || this.signal?.aborted === true;
    this.countdown = isDue ? 0 : this.stride;
    return isDue;
  }

  async rest(): Promise<void> {
    await this.waitFor(nextTurn());
    this.since = 0;
  }

  /** The promise never rejects. This throws `ABORTED` as soon as the signal fires. */
  waitFor<T>(promise: Promise<T>): Promise<T> {
    const { signal } = this;
    if (!signal) return promise;
    if (signal.aborted) throw aborted(signal);
    const waiters = waitersOf(signal);
    return new Promise((resolve, reject) => {
      const wake = () => reject(aborted(signal));
      waiters.add(wake);
      promise.then((value) => {
        waiters.delete(wake);
        resolve(value);
      });
    });
  }
}
