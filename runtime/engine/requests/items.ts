// Database items and globals. The VM keeps each answer and applies the defaults (`vm/run/items.ts`).

import { Field, type Status, Tag } from "../../../vm/shared/layout.js";
import { type DataError, Failure } from "../../errors.js";
import type { Variable } from "../../format/formula.js";
import { isArrayType, type Type } from "../../format/types.js";
import type { Contexts, Host } from "../../host.js";
import { FormulaDate } from "../../values/date.js";
import { itemAt } from "../batch/rows.js";
import { effectiveDateOf } from "../contexts.js";
import { isMap, isPlainObject } from "../given.js";
import { asKey } from "../keys.js";
import type { VariableSlot } from "../load/frame.js";
import type { LoweredOp } from "../load/lowered.js";
import { isMissing } from "../memory/convert.js";
import type { Run } from "../run.js";
import type { Settings } from "../settings.js";
import { type HostRequest, isError, isPromise } from "./request.js";

export class ItemValueRequest implements HostRequest {
  readonly what: Variable["kind"];
  readonly name: string;
  private readonly variableSlot: VariableSlot;
  private readonly type: Type;
  private readonly isArray: boolean;

  constructor(op: LoweredOp) {
    this.variableSlot = op.variableSlot as VariableSlot;
    const { kind, name, type } = this.variableSlot.variable;
    this.what = kind;
    this.name = asKey(name);
    this.type = type;
    this.isArray = isArrayType(type);
  }

  nameIn(): string {
    return this.name;
  }

  serve(run: Run): Status | undefined {
    if (this.what === "system") return this.accept(run, systemValue(run.settings, run.startingContexts, this.name));
    if (run.reviewContexts()) return run.task.retry();
    const items = this.what === "item" ? run.rows?.items : undefined;
    if (!(items?.has(this.name) && run.task.get(Field.IsInStartingContexts))) return undefined;
    return this.accept(run, itemAt(items.get(this.name), run.row as number));
  }

  ask(run: Run): unknown {
    const { lanes, row } = run;
    if (lanes?.hasAsked(this.variableSlot.key, row as number))
      return lanes.recall(this.variableSlot.key, row as number);
    return askForItem(run.settings.host, this.what, this.name, run.contexts);
  }

  accept(run: Run, answer: unknown, why?: DataError): Status {
    const found = !this.isArray && Array.isArray(answer) ? this.onlyRow(answer) : answer;
    if (this.isArray || !isMissing(found)) return run.task.answer(found, this.type, this.variableSlot.origin, true);
    if (found !== undefined) return run.task.answerWithBits(0, Tag.Null);
    return run.task.answerWithBits(why ? run.keepReason(why) : 0, Tag.Unset);
  }

  private onlyRow(rows: readonly unknown[]): unknown {
    if (rows.length <= 1) return rows[0];
    throw new Failure("TOO_MANY_ROWS", `${this.what} ${this.name} has ${rows.length} rows, not one`, this.name);
  }
}

export function systemValue(settings: Settings, starting: Contexts, name: string): FormulaDate {
  if (name === "SYSDATE") return settings.systemDate;
  return FormulaDate.from(effectiveDateOf(starting) ?? String(settings.systemDate).slice(0, 10));
}

export function askForItem(host: Host, kind: Variable["kind"], name: string, contexts: Contexts): unknown {
  if (kind === "global" && host.global) return host.global(name, contexts);
  if (host.item || !host.items || kind === "global") return host.item?.(name, contexts);
  const answers = host.items([{ name, contexts }]);
  return isPromise(answers) ? answers.then(onlyAnswer) : onlyAnswer(answers);
}

function onlyAnswer(answers: unknown): unknown {
  const [answer] = checkAnswers(answers, 1);
  if (isError(answer)) throw answer;
  return answer;
}

export function checkAnswers(answers: unknown, count: number): readonly unknown[] {
  if (Array.isArray(answers) && answers.length === count) return answers;
  throw new TypeError(`host.items must give a list with an answer for each of its ${count} requests`);
}

/** For an answer that is used later, by when the host may have refilled its list, map or object. */
export function snapshotOf(answer: unknown): unknown {
  if (typeof answer !== "object" || answer === null) return answer;
  if (Array.isArray(answer) || ArrayBuffer.isView(answer)) return (answer as unknown[]).slice?.() ?? answer;
  if (isMap(answer)) return new Map(answer);
  return isPlainObject(answer) ? { ...answer } : answer;
}
