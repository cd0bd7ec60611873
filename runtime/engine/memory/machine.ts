import { instantiate, instantiateSync } from "@assemblyscript/loader";
import { base64 } from "../../../vm/binary.js";
import type { Status, Tag } from "../../../vm/shared/layout.js";
import { Failure } from "../../errors.js";

/** The exports of `vm/index.ts`. */
interface Vm {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  release(block: number): void;
  startLanes(task: number): number;
  listLanes(task: number, answers: number): void;
  unlistUnset(answers: number, slot: number): void;
  resumeLanes(task: number, answers: number, defaultSlot: number, flagSlot: number): number;
  narrowOutputs(packed: number, count: number, target: number): number;
  start(task: number): Status;
  resume(task: number, counter: number): Status;
  clearTask(task: number): void;
  releaseTask(task: number): void;
  settleCell(task: number, cell: number): number;
  reserveWords(task: number, cell: number, count: number, tag: Tag): number;
  emptyArray(task: number, array: number): void;
  addElement(task: number, array: number, index: number): number;
  countElements(array: number): number;
  nextIndex(array: number, index: number): number;
  useQuickLoop(isOn: boolean): void;
}

let compiled: Promise<WebAssembly.Module> | undefined;

function inlinedModule(): Promise<WebAssembly.Module> {
  if (compiled) return compiled;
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

/** One instance of the VM, and views of its memory. Growth replaces the views, so none is kept across a call. */
export class Machine {
  vm!: Vm;
  words!: Int32Array;
  doubles!: Float64Array;

  static async create(given?: WebAssembly.Module): Promise<Machine> {
    const machine = new Machine();
    const heap = { growMemory: (pages: number) => machine.grow(pages) };
    const instance = await instanceOf(given ?? (await inlinedModule()), { heap });
    machine.vm = instance.exports as unknown as Vm;
    machine.renewViews();
    return machine;
  }

  allocate(bytes: number): number {
    const block = this.vm.allocate(Math.min(bytes, 2 ** 31));
    if (block === 0) throw new Failure("LIMIT_EXCEEDED", "the engine is out of memory");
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
