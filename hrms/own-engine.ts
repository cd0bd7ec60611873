import type { Engine } from "../runtime/api.js";
import { createEngine } from "../runtime/engine/engine.js";

let engine: Promise<Engine> | undefined;

/** For callers who bring none. There is only one, since each reserves gigabytes of address space. */
export function ownEngine(): Promise<Engine> {
  engine ??= createEngine();
  return engine;
}
