// A batch goes through the VM in chunks small enough to stay in the processor's cache: columns are copied in, the VM
// loops over the rows, and the packed outputs are copied out. JavaScript sees a row only if it needs the host or fails.

import { CELL_SIZE, Field, Status } from "../../../vm/shared/layout.js";
import type { Column } from "../../api.js";
import type { Formula } from "../../format/formula.js";
import { givenTwice, stage } from "../inputs.js";
import type { Programs } from "../load/programs.js";
import type { Task } from "../load/task.js";
import { FixedSpace } from "../memory/cells.js";
import { errorAtStart, prepareTask, Run } from "../run.js";
import type { Settings } from "../settings.js";
import { ANSWER_BYTES, Lanes } from "./lanes.js";
import { Results } from "./results.js";
import { cellOf, type Rows } from "./rows.js";

const CHUNK_BYTES = 96 * 1024;
const MOST_CHUNK_ROWS = 512;
/** The room kept for each text or wide number. A chunk whose values average more sends some a slower way. */
const TEXT_BYTES = 192;
const NUMBER_BYTES = 32;
const NO_WORDS = new Int32Array(0);

export function runPackedBatch(programs: Programs, settings: Settings, formula: Formula, rows: Rows): Results {
  const task = prepareTask(programs, formula, settings, settings.steps, settings.memory);
  try {
    return new PackedBatch(programs, settings, task, rows).run();
  } finally {
    task.bindOwnSlots();
    task.program.returnTask(task);
  }
}

function bytesFor(types: readonly { readonly type: string }[]): number {
  return types.reduce((sum, { type }) => sum + (type === "text" ? TEXT_BYTES : NUMBER_BYTES), 0);
}

class PackedBatch {
  /** For each input that the formula uses. */
  private readonly columns: (Column | undefined)[] = [];
  private readonly chunkRows: number;
  private readonly results: Results;
  /** Where the parts of the working block start. */
  private readonly block: number;
  private readonly cells: number;
  private readonly packed: number;
  private readonly spill: number;
  private readonly inputWords: FixedSpace;
  private readonly finished: number;
  private readonly lanes: Lanes;

  constructor(
    private readonly programs: Programs,
    private readonly settings: Settings,
    private readonly task: Task,
    private readonly rows: Rows,
  ) {
    const { inputs, fetched, inputNames, formula, suitsLanes } = task.program;
    Object.entries(rows.columns).forEach(([key, column], position) => {
      const input = inputNames.find(key, position);
      if (input < 0) return;
      if (this.columns[input]) throw givenTwice(key);
      this.columns[input] = column;
    });
    const cellBytes = inputs.length * CELL_SIZE;
    const packedBytes = formula.outputs.length * 8;
    const spillBytes = bytesFor(formula.outputs);
    const wordBytes = bytesFor([...inputs, ...(suitsLanes ? fetched : [])].map(({ variable }) => variable));
    const fitting = Math.floor(CHUNK_BYTES / (cellBytes + packedBytes + wordBytes / 8));
    // Lanes work in pairs, and marks in words.
    const chunkRows = (Math.max(1, Math.min(rows.count, MOST_CHUNK_ROWS, fitting)) + 3) & ~3;
    this.chunkRows = chunkRows;
    this.results = new Results(
      rows.count,
      formula.outputs.map(({ name }) => name),
      chunkRows,
    );
    const rowBytes = cellBytes + packedBytes + spillBytes + wordBytes + 1;
    this.block = task.machine.allocate(ANSWER_BYTES + chunkRows * rowBytes + 4);
    this.cells = this.block + ANSWER_BYTES;
    this.packed = this.cells + chunkRows * cellBytes;
    this.spill = this.packed + chunkRows * packedBytes;
    const spillEnd = this.spill + chunkRows * spillBytes;
    this.finished = spillEnd + chunkRows * wordBytes;
    this.inputWords = new FixedSpace(task.machine, spillEnd, this.finished);
    this.lanes = new Lanes(settings, task, rows, this.block, this.inputWords);
    task.set(Field.Finished, this.finished);
    task.set(Field.ResultRows, chunkRows);
    task.set(Field.Results, this.packed);
    task.set(Field.SpillEnd, spillEnd);
  }

  run(): Results {
    const { task, rows, chunkRows } = this;
    try {
      task.program.inputs.forEach((_, input) => {
        task.bind(input, this.cellsOf(input), this.holdsDoubles(input));
      });
      for (let first = 0; first < rows.count; first += chunkRows) {
        const count = Math.min(chunkRows, rows.count - first);
        this.inputWords.cursor = this.inputWords.start;
        for (let input = 0; input < task.program.inputs.length; input++) this.stageColumn(input, first, count);
        task.set(Field.Spill, this.spill);
        task.set(Field.RowCount, count);
        task.machine.words.fill(0, this.finished >> 2, ((this.finished + chunkRows) >> 2) + 1);
        this.lanes.runChunk(first, count);
        this.runChunk(first);
        this.collect();
      }
      return this.results;
    } finally {
      task.machine.vm.release(this.block);
    }
  }

  private cellsOf(input: number): number {
    return this.cells + input * this.chunkRows * CELL_SIZE;
  }

  private holdsDoubles(input: number): boolean {
    const column = this.columns[input];
    const isNumeric = ArrayBuffer.isView(column) && typeof column[0] === "number";
    return isNumeric && this.task.program.inputs[input].variable.type === "number";
  }

  private stageColumn(input: number, first: number, count: number): void {
    const { machine, program } = this.task;
    const column = this.columns[input];
    const cells = this.cellsOf(input);
    if (this.holdsDoubles(input)) {
      machine.doubles.set((column as Float64Array).subarray(first, first + count), cells >> 3);
      return;
    }
    const { type } = program.inputs[input].variable;
    for (let row = 0; row < count; row++) {
      const value = column && cellOf(column, first + row);
      stage(machine, cells + row * CELL_SIZE, value, type, this.inputWords, program.rules.longestText);
    }
  }

  private runChunk(first: number): void {
    const { task } = this;
    let status = this.startRow(0);
    while (status !== Status.Done) {
      const row = task.get(Field.Row);
      status = this.attend(first + row, row, status) ?? this.startRow(row + 1);
    }
  }

  private startRow(row: number): Status {
    this.task.set(Field.Row, row);
    return this.task.start();
  }

  /** Serves one row. Gives the VM's next status if it finished the row itself and went on. */
  private attend(row: number, rowInChunk: number, status: Status): Status | undefined {
    const { task, results } = this;
    let run: Run | undefined;
    try {
      run = new Run(this.programs, this.settings, task, this.rows.contextsAt(row), row);
      run.status = status;
      if (this.lanes.hasAnswers) run.lanes = this.lanes;
      if (status === Status.Inputs) task.given = this.rows.inputsAt(row);
      run.advanceWithoutWaiting();
      if (task.get(Field.Row) !== rowInChunk) return run.status;
      results.setOutputs(row, run.outputs());
    } catch (failure) {
      results.setError(row, run ? run.fail(failure) : errorAtStart(failure, task.program.formula.name, row));
    }
    return undefined;
  }

  private collect(): void {
    const { task, packed, spill, chunkRows } = this;
    const { words } = task.machine;
    const spillEnd = task.get(Field.Spill);
    const spilled = spillEnd === spill ? NO_WORDS : words.slice(spill >> 2, spillEnd >> 2);
    this.results.addChunk({ words: spilled, base: spill });
    // The spill has been copied, so its room is free.
    const narrow = spill;
    for (let output = 0; output < task.program.formula.outputs.length; output++) {
      const column = packed + 8 * output * chunkRows;
      const isNarrow = task.machine.vm.narrowOutputs(column, chunkRows, narrow) !== 0;
      const start = (isNarrow ? narrow : column) >> 2;
      this.results.addColumn(words.subarray(start, start + (isNarrow ? 1 : 2) * chunkRows));
    }
  }
}
