// A batch goes through the VM in chunks small enough to stay in the processor's cache: columns are copied in, the VM
// loops over the rows, and the packed outputs are copied out. JavaScript sees a row only if it needs the host or fails.

import { CELL_SIZE, Field, Status } from "../../../vm/shared/layout.js";
import type { Column } from "../../api.js";
import type { Formula } from "../../format/formula.js";
import { givenTwice } from "../given.js";
import { holdsDoubles, stageColumn } from "../inputs.js";
import type { VariableSlot } from "../load/frame.js";
import type { Task } from "../load/task.js";
import { FixedSpace } from "../memory/cells.js";
import { Run, Stop } from "../run.js";
import type { Settings } from "../settings.js";
import type { Handover } from "./by-row.js";
import { inlinedProgram } from "./inlined.js";
import { ANSWER_BYTES, FEWEST_ROWS, Lanes, suitsLanes } from "./lanes.js";
import { Results } from "./results.js";
import type { Rows } from "./rows.js";

const CHUNK_BYTES = 96 * 1024;
const MOST_CHUNK_ROWS = 512;
/** The room kept for each text or wide number. A chunk whose values average more sends some a slower way. */
const TEXT_BYTES = 192;
const NUMBER_BYTES = 32;
const SHARED_FIELDS = [Field.RowCount, Field.Spill, Field.SpillSize, Field.SpillUsed];
const NO_WORDS = new Int32Array(0);

function bytesFor(variables: readonly VariableSlot[]): number {
  return variables.reduce((sum, { variable }) => sum + (variable.type === "text" ? TEXT_BYTES : NUMBER_BYTES), 0);
}

export class PackedBatch {
  readonly results: Results;
  private readonly task: Task;
  private readonly run: Run;
  /** For each input that the formula uses. */
  private readonly columns: (Column | undefined)[] = [];
  private readonly chunkRows: number;
  /** Where the parts of the working block start. */
  private readonly block: number;
  private readonly cells: number;
  private readonly packed: number;
  private readonly narrow: number;
  private readonly inputWords: FixedSpace;
  private readonly finished: number;
  private lanes: Lanes | undefined = undefined;
  /** The first row of the chunk under way, and the one after its last. */
  private first = 0;
  private end = 0;
  private ownsTask = true;

  /** `close` must follow. */
  constructor(
    private readonly settings: Settings,
    formula: Formula,
    private readonly rows: Rows,
  ) {
    const program = settings.load(formula);
    const { machine, inputs, fetched, inputNames, outputCount, calls } = program;
    Object.entries(rows.columns).forEach(([key, column], position) => {
      const input = inputNames.find(key, position);
      if (input < 0) return;
      if (this.columns[input]) throw givenTwice(key);
      this.columns[input] = column;
    });
    const hasLanes = !program.callsFormulas && suitsLanes(program, settings);
    const cellBytes = inputs.length * CELL_SIZE;
    const packedBytes = outputCount * 8;
    const wordBytes = bytesFor(inputs) + (hasLanes || calls ? bytesFor(fetched) : 0) + (calls ? TEXT_BYTES : 0);
    const fitting = Math.floor(CHUNK_BYTES / (cellBytes + packedBytes + wordBytes / 8));
    // Lanes work in pairs, and marks in words.
    const chunkRows = (Math.max(1, Math.min(rows.count, MOST_CHUNK_ROWS, fitting)) + 3) & ~3;
    this.chunkRows = chunkRows;
    this.results = new Results(rows.count, program.outputNames, chunkRows, program.returnLine);

    const task = settings.takeTask(program, rows.allContexts);
    this.task = task;
    this.run = new Run(settings, task, undefined, rows, -1);
    try {
      this.block = machine.allocate(ANSWER_BYTES + chunkRows * (cellBytes + packedBytes + 4 + wordBytes + 1) + 4);
    } catch (failure) {
      this.run.end();
      throw failure;
    }
    this.cells = this.block + ANSWER_BYTES;
    this.packed = this.cells + chunkRows * cellBytes;
    this.narrow = this.packed + chunkRows * packedBytes;
    this.finished = this.narrow + chunkRows * (4 + wordBytes);
    this.inputWords = new FixedSpace(machine, this.narrow + chunkRows * 4, this.finished);
    this.run.gathersItems = settings.pacer !== undefined && settings.host.items !== undefined;
    this.bind(task);
    if (hasLanes) this.openLanes(task);
  }

  /** Runs rows until all have ended, or one stops short. After a rest it goes on from there. */
  advance(): Stop {
    for (;;) {
      const stop = this.finishChunk();
      if (stop !== Stop.End || this.end === this.rows.count) return stop;
      if (this.settings.pacer?.isDue(true)) return Stop.Rest;
      this.startChunk();
    }
  }

  /** Keeps what has been finished, and gives up the row that must wait. Its inputs stay here until `close`. */
  handOver(stop: Stop): Handover {
    const { run, task, first, end, finished } = this;
    this.collect();
    this.releaseTask();
    run.follow();
    const marks = new Uint8Array(task.machine.words.buffer, finished, end - first).slice();
    return { run, stop, isFinished: (row) => marks[row - first] === 1 };
  }

  close(): void {
    if (this.ownsTask) this.releaseTask();
    this.run.end();
    if (this.lanes && this.lanes.task !== this.task) this.lanes.task.program.returnTask(this.lanes.task);
    this.task.machine.vm.release(this.block);
  }

  private bind(task: Task): void {
    task.set(Field.Finished, this.finished);
    task.set(Field.ResultRows, this.chunkRows);
    task.set(Field.Results, this.packed);
    for (let input = 0; input < task.program.inputs.length; input++)
      task.bind(input, this.cellsOf(input), this.holdsDoubles(input));
  }

  private openLanes(task: Task): void {
    this.lanes = new Lanes(this.settings, task, this.rows, this.block, this.inputWords, this.run.gathersItems);
    this.run.lanes = task.program.fetched.length > 0 ? this.lanes : undefined;
  }

  /** For a formula that calls others, the lanes have a task of their own, which shares this one's columns and spill. */
  private runLanes(first: number, count: number): void {
    const { task, settings, rows } = this;
    const inlined = this.lanes || count < FEWEST_ROWS ? undefined : inlinedProgram(task, settings, rows);
    if (inlined) this.openLanes(settings.takeTask(inlined, rows.allContexts));
    const { lanes } = this;
    if (!lanes) return;
    if (inlined) this.bind(lanes.task);
    for (const field of SHARED_FIELDS) lanes.task.set(field, task.get(field));
    lanes.runChunk(first, count);
    for (const field of SHARED_FIELDS) task.set(field, lanes.task.get(field));
  }

  private releaseTask(): void {
    const { task } = this;
    if (task.get(Field.Spill) !== 0) task.machine.vm.release(task.get(Field.Spill));
    task.set(Field.Spill, 0);
    task.set(Field.SpillSize, 0);
    task.bindOwnSlots();
    this.ownsTask = false;
  }

  private startChunk(): void {
    const { task, chunkRows, run } = this;
    const first = this.end;
    const count = Math.min(chunkRows, this.rows.count - first);
    this.first = first;
    this.end = first + count;
    this.inputWords.cursor = this.inputWords.start;
    for (let input = 0; input < task.program.inputs.length; input++) this.stageInput(input, first, count);
    task.set(Field.SpillUsed, 0);
    task.set(Field.RowCount, count);
    task.machine.words.fill(0, this.finished >> 2, ((this.finished + chunkRows) >> 2) + 1);
    this.runLanes(first, count);
    run.follow(this.columns, first);
    this.startRow(0);
  }

  private startRow(rowInChunk: number): void {
    this.task.set(Field.Row, rowInChunk);
    this.run.status = this.task.start();
  }

  /** JavaScript records a row itself only if it fails, or if its outputs could not be packed. */
  private finishChunk(): Stop {
    const { run, task, results } = this;
    if (this.first === this.end) return Stop.End;
    for (;;) {
      try {
        const stop = run.advance();
        if (stop !== Stop.End) return stop;
        if (run.status === Status.Done) break;
        results.setOutputs(run.row as number, run.outputs(), task.op.instruction.line);
      } catch (failure) {
        results.setError(run.row as number, run.fail(failure));
      }
      this.startRow(task.get(Field.Row) + 1);
    }
    this.collect();
    this.first = this.end;
    return Stop.End;
  }

  private cellsOf(input: number): number {
    return this.cells + input * this.chunkRows * CELL_SIZE;
  }

  private holdsDoubles(input: number): boolean {
    return holdsDoubles(this.columns[input], this.task.program.inputs[input].variable.type);
  }

  private stageInput(input: number, first: number, count: number): void {
    const { machine, program } = this.task;
    const column = this.columns[input];
    const cells = this.cellsOf(input);
    if (this.holdsDoubles(input)) {
      machine.doubles.set((column as Float64Array).subarray(first, first + count), cells >> 3);
      return;
    }
    const { type } = program.inputs[input].variable;
    stageColumn(machine, cells, column ?? [], first, first + count, type, this.inputWords, program.rules.longestText);
  }

  private collect(): void {
    const { task, packed, narrow, chunkRows } = this;
    const { words } = task.machine;
    const spill = task.get(Field.Spill) >> 2;
    const spilled = task.get(Field.SpillUsed) >> 2;
    this.results.addChunk(spilled === 0 ? NO_WORDS : words.slice(spill, spill + spilled));
    for (let output = 0; output < task.program.outputCount; output++) {
      const column = packed + 8 * output * chunkRows;
      const isNarrow = task.machine.vm.narrowOutputs(column, chunkRows, narrow) !== 0;
      const start = (isNarrow ? narrow : column) >> 2;
      this.results.addColumn(words.subarray(start, start + (isNarrow ? 1 : 2) * chunkRows));
    }
  }
}
