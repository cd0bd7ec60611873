// One call of `host.items` for many runs: the paused rows of a batch, or single runs that wait at the same time.

import type { Host, ItemRequest } from "../host.js";
import { checkAnswers, snapshotOf } from "./requests/items.js";
import { type HostRequest, isError } from "./requests/request.js";
import type { Run } from "./run.js";
import type { HostResponse } from "./waiting.js";

export const MOST_GATHERED = 4096;
/** Runs that were woken together ask again within a few turns of the microtask queue. */
const QUIET_TURNS = 4;

/** The run has stopped for an item. */
export function itemRequestOf(run: Run): ItemRequest {
  return { name: (run.request as HostRequest).nameIn(run), contexts: run.contexts };
}

export async function askTogether(host: Host, requests: readonly ItemRequest[]): Promise<HostResponse[]> {
  // A host that works in pages may empty the list.
  const { length } = requests;
  try {
    const answers = checkAnswers(await host.items?.(requests), length);
    return Array.from(answers, (answer) => (isError(answer) ? { error: answer } : { answer: snapshotOf(answer) }));
  } catch (error) {
    return Array.from({ length }, () => ({ error }));
  }
}

async function askAlone(host: Host, { name, contexts }: ItemRequest): Promise<HostResponse[]> {
  try {
    return [{ answer: snapshotOf(await host.item?.(name, contexts)) }];
  } catch (error) {
    return [{ error }];
  }
}

interface Round {
  readonly requests: ItemRequest[];
  readonly responses: Promise<HostResponse[]>;
}

/** Gathers the items that an engine's single runs ask for, until none has asked for a moment. */
export class Gathering {
  private readonly open = new Map<Host, Round>();

  async ask(host: Host, request: ItemRequest): Promise<HostResponse> {
    let round = this.open.get(host);
    if (!round || round.requests.length === MOST_GATHERED) {
      const requests: ItemRequest[] = [];
      round = { requests, responses: this.close(host, requests) };
      this.open.set(host, round);
    }
    const index = round.requests.push(request) - 1;
    return (await round.responses)[index];
  }

  private async close(host: Host, requests: readonly ItemRequest[]): Promise<HostResponse[]> {
    for (let quiet = 0; quiet < QUIET_TURNS; quiet++) {
      const before = requests.length;
      await undefined;
      if (requests.length > before) quiet = 0;
    }
    if (this.open.get(host)?.requests === requests) this.open.delete(host);
    return requests.length === 1 && host.item ? askAlone(host, requests[0]) : askTogether(host, requests);
  }
}
