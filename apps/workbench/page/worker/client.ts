// The page's side of the worker.

import type { Catalog } from "../../../../runtime/catalog.js";
import type { SourceLocation } from "../../../../runtime/errors.js";
import { fromWire } from "../../wire.js";
import type { Job, JobResult, PageMessage, WorkerMessage } from "./job.js";

/** The build puts the bundled worker here, since a page that is opened from disk may not load one from a file. */
declare const WORKER_SCRIPT: string;

const script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
/** Started early, so that the first run does not wait for it. */
let worker = new Worker(script);
let sentCatalog: Catalog | undefined;

/** One at a time. Throws if the job cannot start, or is stopped. */
export function runInWorker(job: Job, catalog: Catalog | undefined, signal: AbortSignal): Promise<JobResult> {
  let stop = () => {};
  return new Promise<JobResult>((resolve, reject) => {
    let at: SourceLocation | undefined;
    const abandon = (reason: string) => {
      worker.terminate();
      worker = new Worker(script);
      sentCatalog = undefined;
      reject(new Error(reason));
    };
    stop = () => abandon(at ? `You stopped the run in ${at.formula}, near line ${at.line}.` : "You stopped the run.");
    if (signal.aborted) return stop();
    signal.addEventListener("abort", stop);
    worker.onerror = ({ message }) => abandon(`The run failed in the browser: ${message}`);
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => {
      if ("at" in data) at = data.at;
      else if ("result" in data) resolve(fromWire(data.result) as JobResult);
      else reject(new Error(data.refusal));
    };
    if (catalog !== sentCatalog) worker.postMessage({ catalog } satisfies PageMessage);
    sentCatalog = catalog;
    worker.postMessage({ job } satisfies PageMessage);
  }).finally(() => signal.removeEventListener("abort", stop));
}
