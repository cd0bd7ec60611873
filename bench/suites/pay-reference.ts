import type { Figure } from "../measure.js";
import { payContest } from "../pay/contest.js";
import { loadReference } from "../pay/reference.js";

export default async function reference(): Promise<Figure[]> {
  const workload = loadReference();
  return workload ? payContest(workload, { batch: 50, single: 12, lazy: 10 }) : [];
}
