import { instantiate, instantiateSync } from "@assemblyscript/loader";
import { base64 } from "../../../vm/binary.js";
import { CELL_SIZE, MAX_TEXT, type Status, type Tag } from "../../../vm/shared/layout.js";
import { Failure } from "../../errors.js";
import { FixedSpace } from "./cells.js";

/** A cell, and the longest text in UTF-16 units. */
const ANSWER_BYTES = CELL_SIZE + 2 * MAX_TEXT * 4;

/** The exports of `vm/index.ts`. */
interface Vm {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  release(block: number): void;
  limitHeap(bytes: number): void;
  forgetDated(): void;
  datedCallee(task: number, name: number): number;
  startLanes(task: number): number;
  listLanes(task: number, answers: number): void;
  unlistUnset(answers: number, slot: number): void;
  resumeLanes(task: number, answers: number, stride: number): number;
  narrowOutputs(packed: number, count: number, target: number): number;
  start(task: number): Status;
  resume(task: number, counter: number): Status;
  answer(task: number): Status;
  charge(task: number, steps: number): void;
  clearTask(task: number): void;
  releaseTask(task: number): void;
  settleCell(task: number, cell: number): number;
  reserveWords(task: number, cell: number, count: number, tag: Tag): number;
  reserveBytes(task: number, bytes: number): number;
  emptyArray(task: number, array: number): void;
  addElement(task: number, array: number, index: number): number;
  addElements(task: number, array: number, count: number): number;
  countElements(array: number): number;
  nextIndex(array: number, index: number): number;
  useQuickLoop(isOn: boolean): void;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** The smallest module with a vector: one function, which has a local of that type. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11];

function demandSimd(): void {
  const needs = "fastformula needs WebAssembly with SIMD";
  if (typeof WebAssembly === "undefined") throw new Error(`${needs}, and WebAssembly is missing or turned off here`);
  if (WebAssembly.validate(new Uint8Array(SIMD_PROBE))) return;
  const advice = "use a newer browser or runtime, and on x86 a processor with SSE4.1, which a virtual machine may hide";
  throw new Error(`${needs}, which is missing here; ${advice}`);
}

function inlinedModule(): Promise<WebAssembly.Module> {
  if (compiled) return compiled;
  demandSimd();
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  compiled = WebAssembly.compile(bytes);
  return compiled;
}

/** The loader's `instantiate` mentions `Response`, which makes Node load its HTTP client: a fifth of start-up. */
async function instanceOf(
  module: WebAssembly.Module,
  imports: Parameters<typeof instantiate>[1],
): Promise<WebAssembly.Instance> {
  try {
    return instantiateSync(module, imports).instance;
  } catch (error) {
    // Some browsers refuse to do it at once on a page's main thread.
    if (!(error instanceof RangeError)) throw error;
    return (await instantiate(module, imports)).instance;
  }
}

export function engineOutOfMemory(): Failure {
  const advice = "run fewer formulas at once, or raise its memoryLimit if it has one";
  return new Failure("LIMIT_EXCEEDED", `the engine is out of memory; ${advice}`);
}

/** A run has spent one of its own budgets. The error goes on to name the option that raises it. */
export function outOfBudget(limit: "steps" | "memory"): Failure {
  const unless = limit === "steps" ? "this is not an endless loop" : "nothing grows without end";
  return new Failure("LIMIT_EXCEEDED", `the run is out of ${limit}; if ${unless}`).lacking({ limit });
}

/** One instance of the VM, and views of its memory. Growth replaces the views, so none is kept across a call. */
export class Machine {
  vm!: Vm;
  words!: Int32Array;
  doubles!: Float64Array;
  /** Where the words of an answer wait, for the moment until the VM takes them. */
  answerWords!: FixedSpace;

  private constructor(readonly memoryLimit: number) {}

  static async create(given: WebAssembly.Module | undefined, memoryLimit: number): Promise<Machine> {
    const machine = new Machine(memoryLimit);
    const heap = { growMemory: (pages: number) => machine.grow(pages) };
    const instance = await instanceOf(given ?? (await inlinedModule()), { heap });
    machine.vm = instance.exports as unknown as Vm;
    machine.renewViews();
    const answer = machine.allocate(ANSWER_BYTES);
    machine.answerWords = new FixedSpace(machine, answer, answer + ANSWER_BYTES);
    machine.vm.limitHeap(memoryLimit);
    return machine;
  }

  /** A word of the record at an address. */
  wordOf(record: number, word: number): number {
    return this.words[(record >> 2) + word];
  }

  allocate(bytes: number): number {
    const block = this.vm.allocate(Math.min(bytes, 2 ** 31));
    if (block === 0) throw engineOutOfMemory();
    return block;
  }

  private grow(pages: number): boolean {
    try {
      this.vm.memory.grow(pages);
    } catch {
      return false;
    }
    this.renewViews();
    return true;
  }

  private renewViews(): void {
    this.words = new Int32Array(this.vm.memory.buffer);
    this.doubles = new Float64Array(this.vm.memory.buffer);
  }
}
