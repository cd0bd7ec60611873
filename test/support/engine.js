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
