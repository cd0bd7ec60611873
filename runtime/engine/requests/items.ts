// Database items and globals. A slot keeps its item for the rest of the row, so the VM asks only once. Where contexts
// change or formulas call each other, the run also remembers each answer with the contexts that it was for.

import { Tag } from "../../../vm/shared/layout.js";
import { type DataError, Failure } from "../../errors.js";
import type { Variable } from "../../format/formula.js";
import { isArrayType } from "../../format/types.js";
import type { Contexts, Host, ItemRequest } from "../../host.js";
import { sizeOf } from "../../storage.js";
import { FormulaDate } from "../../values/date.js";
import { FormulaArray, type Value } from "../../values/value.js";
import type { VariableSlot } from "../load/frame.js";
import type { LoweredOp } from "../load/lower.js";
import { isMissing, toValue } from "../memory/convert.js";
import type { Run } from "../run.js";
import { effectiveDateOf, type Settings } from "../settings.js";
import { type HostRequest, isPromise, noData } from "./request.js";
import { traceItem } from "./tracing.js";

/** What it costs to find an answer by its contexts. */
const RECALL_STEPS = 200;

export interface Remembered {
  readonly answer: unknown;
  readonly why: DataError | undefined;
}

export function fetchItem(run: Run, site: LoweredOp): HostRequest | undefined {
  const placed = site.placed as VariableSlot;
  const { activation, task } = run;
  if (placed.variable.kind === "system") {
    fill(run, placed, systemValue(run.settings, run.firstContexts, placed.variable.name), false);
    return undefined;
  }
  if (!task.program.mayRefetch && !activation.caller) return new ItemQuestion(run, placed, undefined);

  task.stepsLeft -= RECALL_STEPS;
  const earned = run.settings.host.itemsFollowDateEarned ? activation.contexts.DATE_EARNED : "";
  const key = `${keyOf(placed.variable, activation.contexts)} ${earned}`;
  if (activation.fetchedFor?.get(placed) === key) {
    task.mark(placed.freshness, 0, Tag.Null);
    return undefined;
  }
  const question = new ItemQuestion(run, placed, key);
  const remembered = run.remembered?.get(key);
  if (!remembered) return question;
  question.accept(remembered.answer, remembered.why);
  return undefined;
}

export function systemValue(settings: Settings, firstContexts: Contexts, name: string): FormulaDate {
  if (name === "SYSDATE") return settings.systemDate;
  return FormulaDate.from(effectiveDateOf(firstContexts) ?? String(settings.systemDate).slice(0, 10));
}

function keyOf({ kind, name, contexts: declared }: Variable, contexts: Contexts): string {
  const names = kind === "global" ? [] : (declared ?? Object.keys(contexts).sort());
  let key = `${kind} ${name} ${contexts.EFFECTIVE_DATE}`;
  for (const context of names) key += ` ${context}=${JSON.stringify(contexts[context]?.toString())}`;
  return key;
}

export function askForItem(host: Host, { kind, name }: Variable, contexts: Contexts): unknown {
  if (kind === "global") return host.global ? host.global(name, contexts) : host.item?.(name, contexts);
  if (host.item || !host.items) return host.item?.(name, contexts);
  const answers = host.items([{ name, contexts }]);
  return isPromise(answers) ? answers.then(onlyAnswer) : onlyAnswer(answers);
}

class ItemQuestion implements HostRequest, ItemRequest {
  readonly what: "item" | "global";
  readonly name: string;
  readonly contexts: Contexts;

  constructor(
    private readonly run: Run,
    private readonly placed: VariableSlot,
    private readonly key: string | undefined,
  ) {
    this.what = placed.variable.kind as "item" | "global";
    this.name = placed.variable.name;
    this.contexts = run.activation.contexts;
  }

  get item(): ItemRequest | undefined {
    return this.what === "item" ? { name: this.name, contexts: this.contexts } : undefined;
  }

  ask(host: Host): unknown {
    const { run, placed, contexts } = this;
    if (!run.lanes) return askForItem(host, placed.variable, contexts);
    return run.lanes.recall(placed, run.row as number, () => askForItem(host, placed.variable, contexts));
  }

  accept(answer: unknown, why?: DataError): void {
    const { run, placed, key } = this;
    const { type, default: fallback, elementDefault } = placed.variable;
    const { formula, rules } = run.task.program;
    const found = Array.isArray(answer) && !isArrayType(type) ? this.onlyRow(answer) : answer;
    const isDefaulted = isMissing(found) && !isArrayType(type);
    if (isDefaulted && fallback === undefined) throw this.missing(found, why);
    const given = isDefaulted ? formula.bytecode.constants[fallback as number].value : found;
    const value = toValue(given, type, this, rules.longestText);
    if (key !== undefined) this.remember(key, { answer: found, why }, sizeOf(value));
    if (elementDefault !== undefined && value instanceof FormulaArray) {
      const filler = toValue(
        formula.bytecode.constants[elementDefault].value,
        formula.bytecode.constants[elementDefault].type,
        this,
        rules.longestText,
      );
      for (const [index, element] of value) if (element === null) value.set(index, filler as typeof element);
    }
    const hasNoRows = value instanceof FormulaArray && value.size === 0;
    fill(run, placed, value, isDefaulted || (hasNoRows && fallback !== undefined));
  }

  private onlyRow(rows: readonly unknown[]): unknown {
    if (rows.length <= 1) return rows[0];
    throw new Failure("TOO_MANY_ROWS", `${this.what} ${this.name} has ${rows.length} rows, not one`, this.name);
  }

  private missing(found: unknown, why: DataError | undefined): Failure {
    const { what, name } = this;
    if (found === undefined) return noData(why, name, `${what} ${name} was not found, and has no DEFAULT`);
    return new Failure("NULL_DATA_FOUND", `${what} ${name} is empty; add a DEFAULT FOR it`, name);
  }

  private remember(key: string, answer: Remembered, bytes: number): void {
    const { run } = this;
    run.remembered ??= new Map();
    if (!run.remembered.has(key)) run.hold(bytes + sizeOf(key) + 96);
    run.remembered.set(key, answer);
    run.activation.fetchedFor ??= new Map();
    run.activation.fetchedFor.set(this.placed, key);
  }
}

function onlyAnswer(answers: unknown): unknown {
  const [answer] = checkAnswers(answers, 1);
  if (answer instanceof Error) throw answer;
  return answer;
}

export function checkAnswers(answers: unknown, count: number): readonly unknown[] {
  if (Array.isArray(answers) && answers.length === count) return answers;
  throw new TypeError(`host.items must give a list with an answer for each of its ${count} requests`);
}

function fill(run: Run, placed: VariableSlot, value: Value, defaulted: boolean): void {
  const { task } = run;
  task.write(placed.slot, value);
  if (placed.freshness !== placed.slot) task.mark(placed.freshness, 0, Tag.Null);
  if (placed.wasDefaulted !== 0) task.mark(placed.wasDefaulted, Number(defaulted), 0 as Tag);
  if (run.isTraced) traceItem(run, placed.variable, value, defaulted);
}
