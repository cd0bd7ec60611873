// What a page and a worker each do. It is bundled for the browser, and answers with plain data.

import { check, compile, writeBundle } from "fastformula";
import { createWorkspace } from "fastformula/hrms";
import { createEngine, readBundle } from "fastformula/runtime";
import { runScript } from "../support/scripts.js";

const violations = [];
addEventListener("securitypolicyviolation", ({ blockedURI }) => violations.push(blockedURI));

const TRIALS = {
  async scripts() {
    const api = { check, compile, engine: await createEngine() };
    const scripts = await (await fetch("scripts.json")).json();
    const problems = [];
    for (const { name, source } of scripts) {
      for (const problem of await runScript(source, api)) problems.push(`${name}: ${problem}`);
    }
    return { ran: scripts.length, problems };
  },

  async bundle() {
    const engine = await createEngine({ module: await WebAssembly.compileStreaming(fetch("vm.wasm")) });
    const bytes = writeBundle([compile("INPUTS ARE a\nb = ROUND(a / 8, 2)\nRETURN b", { name: "EIGHTH" })]);
    const batch = engine.runBatch(readBundle(bytes).get("EIGHTH"), {
      a: Float64Array.from({ length: 9 }, (_, a) => a),
    });
    return { bytes: [...bytes], eighths: batch.column("b").map(String) };
  },

  async workspace() {
    const content = { format: 1, globals: { UPLIFT: { type: "number", value: "1.1" } } };
    const workspace = createWorkspace({
      documents: [{ file: "fastformula.yaml", content }],
      formulas: [{ file: "raise.ff", source: "DEFAULT FOR asg_salary IS 0\npay = asg_salary * uplift\nRETURN pay" }],
    });
    const host = workspace.createHost({ data: { assignments: [{ assignment_id: "7", salary: "30000.10" }] } });
    const options = { contexts: { ASSIGNMENT_ID: 7 }, effectiveDate: "2026-01-31" };
    return String((await createEngine({ host })).run(workspace.formula("RAISE"), {}, options).pay);
  },

  /** Last, since it breaks the policy itself to show that one is in force. */
  policy() {
    const earlier = [...violations];
    try {
      return { earlier, evaluated: new Function("return 1")() };
    } catch (error) {
      return { earlier, refused: error.name };
    }
  },
};

async function runTrials() {
  const results = {};
  for (const [name, trial] of Object.entries(TRIALS)) {
    results[name] = await (async () => trial())().catch((error) => error.stack);
    await new Promise((resolve) => setTimeout(resolve));
  }
  return results;
}

if (typeof document === "undefined") runTrials().then(postMessage);
else {
  const worker = new Worker("trials.js", { type: "module" });
  const inWorker = new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }));
  globalThis.results = { page: runTrials(), worker: inWorker.then(({ data }) => data) };
}
