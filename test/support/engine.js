import assert from "node:assert/strict";
import { compile } from "fastformula";

/** Compiles with every later feature, taking unknown names as the host's. */
export function fusion(source, options) {
  return compile(source, { name: "TEST", dialect: "fusion", infer: true, ...options });
}

/** Values as JSON holds them, for comparing. */
export function plain(value) {
  return JSON.parse(JSON.stringify(value));
}

/** The error that the call throws. */
export function errorOf(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  assert.fail("it did not throw");
}

export function memoryOf(engine) {
  return engine.machine.vm.heapTop();
}

export const nextTurn = () => new Promise((resolve) => setImmediate(resolve));

/** Counts the rows that an engine's lanes finish. */
export function countLanes({ machine }) {
  const counter = { finished: 0 };
  const counting =
    (run) =>
    (...args) => {
      const finished = run(...args);
      counter.finished += Math.max(finished, 0);
      return finished;
    };
  machine.vm = {
    ...machine.vm,
    startLanes: counting(machine.vm.startLanes),
    resumeLanes: counting(machine.vm.resumeLanes),
  };
  return counter;
}
