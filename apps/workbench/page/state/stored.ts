import { effect, type Signal, signal } from "@preact/signals";
import { notify } from "./layout.js";

/** The server names its folder here. */
const served = document.querySelector<HTMLMetaElement>("meta[name=workspace]");
const WORKSPACE_ID = served?.content ?? "";
/** With no folder, the formulas are kept in the browser. */
export const IS_PLAYGROUND = !served;
/** Whether there are definitions and data, which the playground and a plain folder lack. */
export const IS_WORKSPACE = served !== null && !("plain" in served.dataset);
export const IS_PLAIN_FOLDER = !IS_PLAYGROUND && !IS_WORKSPACE;

const STORAGE_VERSION = 1;

/** A value that outlives a reload, and that other tabs on the same workspace follow. It must be plain JSON. */
export function stored<T>(name: string, initial: T): Signal<T> {
  const key = `fastformula:${STORAGE_VERSION}:${WORKSPACE_ID}:${name}`;
  const read = (): T => {
    try {
      const value = JSON.parse(localStorage.getItem(key) ?? "");
      return typeof value === typeof initial && Array.isArray(value) === Array.isArray(initial) ? value : initial;
    } catch {
      return initial;
    }
  };
  const state = signal(read());
  let kept = state.peek();
  effect(() => {
    if (state.value === kept) return;
    kept = state.value;
    try {
      localStorage.setItem(key, JSON.stringify(kept));
    } catch {
      notify("The browser would not store your work, so a reload will lose what is not saved.", "error");
    }
  });
  addEventListener("storage", (event) => {
    if (event.key !== key) return;
    kept = read();
    state.value = kept;
  });
  return state;
}

/** The same, for values by name. */
export class StoredMap<T> {
  private readonly entries: Signal<[string, T][]>;

  constructor(name: string) {
    this.entries = stored(name, []);
  }

  keys(): string[] {
    return this.entries.value.map(([key]) => key);
  }

  get(key: string): T | undefined {
    return this.entries.value.find(([each]) => each === key)?.[1];
  }

  /** `undefined` removes it. */
  set(key: string, value: T | undefined): void {
    const others = this.entries.peek().filter(([each]) => each !== key);
    this.entries.value = value === undefined ? others : [...others, [key, value]];
  }
}

const KEPT_FOR = 60_000;

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}
