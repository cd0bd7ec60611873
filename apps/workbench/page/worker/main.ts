import { createEngine } from "../../../../runtime/index.js";
import { toWire } from "../../wire.js";
import { explain } from "../requests.js";
import type { Job, WorkerMessage } from "./job.js";
import { runJob } from "./run-job.js";

const engine = createEngine();
const send: (message: WorkerMessage) => void = postMessage;

addEventListener("message", async ({ data }: MessageEvent<Job>) => {
  try {
    send({ result: toWire(await runJob(await engine, data, (at) => send({ at }))) });
  } catch (error) {
    send({ refusal: explain(error) });
  }
});
