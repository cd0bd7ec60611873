import type { SourceLocation } from "./errors.js";
import type { Formula } from "./format/formula.js";
import type { Value } from "./values/value.js";

/** What happened. Every statement that runs gives a `statement`, and its other events follow it. */
export type TraceDetail =
  | {
      readonly kind: "enter";
      /** It tells the dated versions of a name apart. */
      readonly effectiveFrom?: string;
      readonly inputs: Readonly<Record<string, Value>>;
      readonly defaulted: readonly string[];
    }
  | { readonly kind: "statement" }
  | { readonly kind: "condition"; readonly outcome: boolean }
  | {
      readonly kind: "assign";
      readonly name: string;
      readonly index?: Value;
      readonly value: Value | undefined;
      /** Set where CHANGE_CONTEXTS assigns. */
      readonly isContext?: true;
    }
  | { readonly kind: "delete"; readonly name: string; readonly index?: Value }
  | {
      readonly kind: "item";
      readonly name: string;
      readonly value: Value;
      readonly defaulted: boolean;
      /** Those that it may depend on. */
      readonly contexts: Readonly<Record<string, string>>;
    }
  | {
      readonly kind: "call";
      readonly name: string;
      readonly args: readonly (Value | undefined)[];
      readonly result?: Value;
    }
  | { readonly kind: "log"; readonly text: string }
  | { readonly kind: "return"; readonly outputs: Readonly<Record<string, Value>> }
  | { readonly kind: "error"; readonly code: string; readonly reason: string };

/** `depth` is 0 in the formula that was run, and one more in each that it calls. Only a batch has a `row`. */
export type TraceEvent = TraceDetail & SourceLocation & { readonly depth: number; readonly row?: number };

/** What the `trace` option takes. */
export interface TraceRecorder {
  /** `formula` is the one that is running. */
  record(event: TraceEvent, formula: Formula): void;
  /** @internal While it is set, variables are not read for events. Reading a large array is slow, and costs steps. */
  readonly ignoresValues?: boolean;
}

/** Keeps a run's events up to a limit, and its error however late that comes. */
export class Trace implements TraceRecorder {
  readonly events: TraceEvent[] = [];
  /** How many events came after the limit. */
  dropped = 0;

  constructor(readonly limit: number = 10_000) {}

  /** @internal */
  get ignoresValues(): boolean {
    return this.events.length >= this.limit;
  }

  record(event: TraceEvent): void {
    if (this.events.length < this.limit || event.kind === "error") this.events.push(event);
    else this.dropped++;
  }
}
