// The runtime's side of the lanes (`vm/lanes`), in which the rows of a batch run side by side. It asks the host for
// their items, and keeps each answer, so that a row that is dropped and runs again does not ask twice.

import { CELL_SIZE, Field, LANE_COUNT, Tag } from "../../../vm/shared/layout.js";
import type { Column } from "../../api.js";
import { type Formula, isRunnable } from "../../format/formula.js";
import type { Type } from "../../format/types.js";
import type { Contexts } from "../../host.js";
import type { ScalarInput } from "../../values/value.js";
import { effectiveDateOf } from "../contexts.js";
import { holdsDoubles, stage, stageColumn } from "../inputs.js";
import type { VariableSlot } from "../load/frame.js";
import { GUARD_KEY } from "../load/inline.js";
import { firstDoubtful } from "../load/lowered.js";
import type { Program } from "../load/program.js";
import { findVersion } from "../load/programs.js";
import type { Task } from "../load/task.js";
import { tagAt, type WordSpace, writeGiven } from "../memory/cells.js";
import { askForItem, snapshotOf, systemValue } from "../requests/items.js";
import { isPromise } from "../requests/request.js";
import type { Settings } from "../settings.js";
import { isColumn, type Rows } from "./rows.js";

/** Room for the cells of one item's answers. */
export const ANSWER_BYTES = LANE_COUNT * CELL_SIZE;
/** Lanes do not repay their set-up on fewer rows, nor on a chunk of which they finish less than this share. */
export const FEWEST_ROWS = 8;
const LEAST_SHARE = 0.3;
const NOT_ASKED = Symbol();

class Thrown {
  constructor(readonly error: unknown) {}
}

/**
 * Lanes ask for items out of the rows' order, which is allowed only if the rows ask the host for nothing else. One that
 * has no items can always try them, since a lane is dropped at any other request.
 */
export function suitsLanes(program: Program, { host, isHostDated }: Settings): boolean {
  if (program.isTraced) return false;
  const asksForMore = isHostDated ? program.logs && host.log !== undefined : program.logs || program.readsTables;
  return program.fetched.length === 0 || !(asksForMore || program.needsMore);
}

export class Lanes {
  /** These two are for the rows of the chunk, whose first is `first`. */
  private readonly answers = new Map<string, unknown[]>();
  private contexts: (Contexts | undefined)[] = [];
  private first = 0;
  /** Each time that the lanes finish too few rows, they are left out for longer. */
  private nextRow = 0;
  /** With a guard: the name of the formula that is inlined, and that formula. */
  private readonly callee: readonly [string, Formula] | undefined;
  private lastPassed: unknown;
  private nextToGuard = 0;

  constructor(
    private readonly settings: Settings,
    readonly task: Task,
    private readonly rows: Rows,
    private readonly answerCells: number,
    private readonly words: WordSpace,
    /** Whether the host's items are left to rows that run alone, and so can be gathered. */
    private readonly leavesItems: boolean,
  ) {
    [this.callee] = task.program.inlining?.callees ?? [];
    this.lastPassed = this.callee?.[1];
  }

  runChunk(first: number, count: number): void {
    const { machine, address } = this.task;
    this.answers.clear();
    this.first = first;
    if (count < FEWEST_ROWS || first < this.nextRow) return;
    this.contexts = [];
    this.nextToGuard = 0;
    let finished = machine.vm.startLanes(address);
    while (finished < 0) finished = this.fetch(count);
    if (finished < count * LEAST_SHARE) this.nextRow = 2 * (first + count);
  }

  hasAsked(key: string, row: number): boolean {
    const answers = this.answers.get(key);
    return answers !== undefined && row - this.first < answers.length && answers[row - this.first] !== NOT_ASKED;
  }

  /** Gives or throws what the host did. Only a row's first call of a formula was answered. */
  recall(key: string, row: number): unknown {
    const answer = this.answers.get(key)?.[row - this.first];
    if (key === GUARD_KEY) (this.answers.get(key) as unknown[])[row - this.first] = NOT_ASKED;
    if (answer instanceof Thrown) throw answer.error;
    return answer;
  }

  /** A lane whose cell is left `Pending` is dropped. */
  private fetch(count: number): number {
    const { task, answerCells, first } = this;
    const { machine, program, address, op } = task;
    const item = op.variableSlot as VariableSlot;
    const { kind, name, type } = item.variable;
    const start = task.get(Field.FirstInLanes);
    const end = Math.min(start + LANE_COUNT, count);
    const { items } = this.rows;
    if (kind === "item" && items?.has(name)) return this.give(items.get(name), type, first + start, first + end);
    machine.vm.listLanes(address, answerCells);
    for (let operand = firstDoubtful(op.stack); operand; operand = operand.doubtfulBelow) {
      if (operand.variableSlot || operand.pushedBy.op === "CONSTANT") machine.vm.unlistUnset(answerCells, operand.slot);
    }
    const answers = this.answersFor(item, count);
    for (let row = start, cell = answerCells; row < end; row++, cell += CELL_SIZE) {
      if (tagAt(machine.words, cell) !== Tag.Unset) continue;
      if (answers[row] === NOT_ASKED) answers[row] = this.ask(item, row);
      let answer = answers[row];
      if (item.key === GUARD_KEY) answer = this.passesGuard(answer) ? 1 : NOT_ASKED;
      stage(machine, cell, answer, type, this.words, program.rules.longestText);
    }
    return machine.vm.resumeLanes(address, answerCells, CELL_SIZE);
  }

  /** An item that the caller gave goes to every lane, since nobody can tell that one did not want it. */
  private give(given: ScalarInput | Column, type: Type, start: number, end: number): number {
    const { task, answerCells, words } = this;
    const { machine, address } = task;
    const { longestText } = task.program.rules;
    if (!isColumn(given)) {
      if (!writeGiven(machine, answerCells, given, type, words, longestText))
        stage(machine, answerCells, given, type, words, longestText);
      return machine.vm.resumeLanes(address, answerCells, 0);
    }
    if (holdsDoubles(given, type)) {
      machine.doubles.set((given as Float64Array).subarray(start, end), answerCells >> 3);
      // An odd row out is paired with a lane that holds nothing.
      machine.doubles[(answerCells >> 3) + end - start] = Number.NaN;
      return machine.vm.resumeLanes(address, answerCells, 8);
    }
    stageColumn(machine, answerCells, given, start, end, type, words, longestText);
    return machine.vm.resumeLanes(address, answerCells, CELL_SIZE);
  }

  private answersFor(item: VariableSlot, count: number): unknown[] {
    const answers = this.answers.get(item.key) ?? new Array(count).fill(NOT_ASKED);
    this.answers.set(item.key, answers);
    if (this.contexts.length === 0) this.contexts = new Array(count).fill(undefined);
    return answers;
  }

  /** Rows ask for their callee strictly in turn, so none asks after one that does not pass. */
  private passesGuard(answer: unknown): boolean {
    const date = effectiveDateOf(this.rows.shared);
    if (answer !== this.lastPassed && !(isRunnable(answer) && findVersion(answer, date) === this.callee?.[1]))
      return false;
    this.lastPassed = answer;
    this.nextToGuard++;
    return true;
  }

  private ask({ key, variable: { kind }, origin: { name } }: VariableSlot, row: number): unknown {
    const { settings } = this;
    if (key === GUARD_KEY && row !== this.nextToGuard) return NOT_ASKED;
    // Lanes cannot rest, but a row that runs alone can.
    if ((this.leavesItems && kind === "item") || settings.pacer?.isDue(false)) return NOT_ASKED;
    const contexts = this.contexts[row] ?? this.rows.contextsAt(this.first + row);
    this.contexts[row] = contexts;
    try {
      if (kind === "system" && key !== GUARD_KEY) return systemValue(settings, contexts, name);
      const answer =
        key === GUARD_KEY
          ? settings.host.formula?.(this.callee?.[0] as string, contexts)
          : askForItem(settings.host, kind, name, contexts);
      if (!isPromise(answer)) return key === GUARD_KEY ? answer : snapshotOf(answer);
      // Its row takes it up later, and until then a rejection must not count as unhandled.
      const promise = Promise.resolve(answer);
      promise.catch(() => {});
      return promise;
    } catch (error) {
      return new Thrown(error);
    }
  }
}
