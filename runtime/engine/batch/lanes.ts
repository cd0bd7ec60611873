// The runtime's side of the lanes (`vm/lanes`), in which the rows of a batch run side by side. It asks the host for
// their items, and keeps each answer, so that a row that is dropped and runs again does not ask twice.

import { CELL_SIZE, Field, LANE_COUNT, Tag } from "../../../vm/shared/layout.js";
import type { Contexts } from "../../host.js";
import { stage } from "../inputs.js";
import type { VariableSlot } from "../load/frame.js";
import type { Task } from "../load/task.js";
import { tagAt, type WordSpace } from "../memory/cells.js";
import { askForItem, systemValue } from "../requests/items.js";
import type { Settings } from "../settings.js";
import type { Rows } from "./rows.js";

/** Room for the cells of one item's answers. */
export const ANSWER_BYTES = LANE_COUNT * CELL_SIZE;
/** Lanes do not repay their set-up on fewer rows, nor on a chunk of which they finish less than this share. */
const FEWEST_ROWS = 8;
const LEAST_SHARE = 0.3;
const NOT_ASKED = Symbol();

class Thrown {
  constructor(readonly error: unknown) {}
}

export class Lanes {
  /** These two are for the rows of the chunk, whose first is `first`. */
  private readonly answers = new Map<VariableSlot, unknown[]>();
  private contexts: (Contexts | undefined)[] = [];
  private first = 0;
  /** Each time that the lanes finish too few rows, they are left out for longer. */
  private nextRow = 0;

  constructor(
    private readonly settings: Settings,
    private readonly task: Task,
    private readonly rows: Rows,
    private readonly answerCells: number,
    private readonly words: WordSpace,
  ) {}

  get hasAnswers(): boolean {
    return this.answers.size > 0;
  }

  runChunk(first: number, count: number): void {
    const { machine, address, program } = this.task;
    this.answers.clear();
    this.first = first;
    if (count < FEWEST_ROWS || first < this.nextRow || !program.suitsLanes) return;
    if (program.fetched.length > 0) this.contexts = new Array(count).fill(undefined);
    let finished = machine.vm.startLanes(address);
    while (finished < 0) finished = this.fetch(count);
    if (finished < count * LEAST_SHARE) this.nextRow = 2 * (first + count);
  }

  /** Gives or throws what the host did, if it has been asked. Otherwise asks now. */
  recall(item: VariableSlot, row: number, ask: () => unknown): unknown {
    const answers = this.answers.get(item);
    const answer = answers ? answers[row - this.first] : NOT_ASKED;
    if (answer instanceof Thrown) throw answer.error;
    return answer === NOT_ASKED ? ask() : answer;
  }

  private fetch(count: number): number {
    const { task, answerCells } = this;
    const { machine, program, address, site } = task;
    const item = site.placed as VariableSlot;
    machine.vm.listLanes(address, answerCells);
    for (let operand = site.stack; operand; operand = operand.below) {
      if (operand.placed || operand.pushedBy.op === "CONSTANT") machine.vm.unlistUnset(answerCells, operand.slot);
    }
    const answers = this.answers.get(item) ?? new Array(count).fill(NOT_ASKED);
    this.answers.set(item, answers);
    const start = task.get(Field.FirstInLanes);
    const end = Math.min(start + LANE_COUNT, count);
    for (let row = start, cell = answerCells; row < end; row++, cell += CELL_SIZE) {
      if (tagAt(machine.words, cell) !== Tag.Unset) continue;
      const answer = this.ask(item, row);
      answers[row] = answer;
      stage(machine, cell, answer, item.variable.type, this.words, program.rules.longestText);
    }
    return machine.vm.resumeLanes(address, answerCells, program.defaultSlots.get(item) as number, item.wasDefaulted);
  }

  private ask({ variable }: VariableSlot, row: number): unknown {
    const contexts = this.contexts[row] ?? this.rows.contextsAt(this.first + row);
    this.contexts[row] = contexts;
    try {
      if (variable.kind === "system") return systemValue(this.settings, contexts, variable.name);
      return askForItem(this.settings.host, variable, contexts);
    } catch (error) {
      return new Thrown(error);
    }
  }
}
