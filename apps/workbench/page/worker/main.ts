import type { Catalog } from "../../../../runtime/catalog.js";
import { createEngine } from "../../../../runtime/index.js";
import { toWire } from "../../wire.js";
import { explain } from "../requests.js";
import type { PageMessage, WorkerMessage } from "./job.js";
import { runJob } from "./run-job.js";

const engine = createEngine();
let catalog: Catalog | undefined;
const send: (message: WorkerMessage) => void = postMessage;

addEventListener("message", async ({ data }: MessageEvent<PageMessage>) => {
  if ("catalog" in data) {
    catalog = data.catalog;
    // The compiler indexes a frozen record only once.
    Object.freeze(catalog?.items);
    return;
  }
  try {
    send({ result: toWire(await runJob(await engine, data.job, catalog, (at) => send({ at }))) });
  } catch (error) {
    send({ refusal: explain(error) });
  }
});
