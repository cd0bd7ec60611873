// Drives an HCM Data Loader transformation formula: five calls that describe the files, and then `MAP` for each line of
// a vendor's file. It holds no line, so its caller can stream a file of any size through it.

import { formatCount } from "../../compiler/diagnostics/reporter.js";
import type { Outputs } from "../../runtime/api.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { FormulaArray, type Input, type Value } from "../../runtime/values/value.js";
import { formatDate, formatLine } from "../exchange/dat.js";
import type { RunSetup } from "../run/runner.js";
import { type Message, note, quote, warning } from "../text/errors.js";
import { type Call, Simulation, SimulationError, type SimulationOptions } from "./simulation.js";

const MOST_REPEATS = 1000;
const MOST_FILES = 100;
const OPERATIONS = ["FILETYPE", "DELIMITER", "READ", "NUMBEROFBUSINESSOBJECTS", "METADATALINEINFORMATION"];
const GIVEN_INPUT = /^(OPERATION|LINENO|LINEREPEATNO|POSITION\d+)$/;
const CONTROL_OUTPUT = /^(OUTPUTVALUE|METADATA\d+|BUSINESSOPERATION|FILENAME|FILEDISCRIMINATOR|LINEREPEAT)$/;

/** One discriminator of one file. */
interface Component {
  readonly file: string;
  readonly discriminator: string;
  /** The outputs that fill its line, in upper case. */
  readonly keys: readonly string[];
}

export class Transformation {
  /** What separates the columns of the vendor's file. `start` finds it. */
  delimiter = "|";
  /** How many data lines each file has been given. */
  readonly counts = new Map<string, number>();
  private readonly simulation: Simulation;
  private readonly components = new Map<string, Component>();
  private readonly positions: number[];
  private hasMetadata = false;
  /** Outputs that no `METADATA` array names, and that have had no value yet. */
  private unplaced: string[] = [];
  private idleLines = 0;
  private firstIdle = "";

  /** `write` adds a line to a file, whose name is never more than a plain word and `.dat`. */
  constructor(
    setup: RunSetup,
    options: SimulationOptions,
    private readonly write: (file: string, line: string) => void,
  ) {
    this.simulation = new Simulation(setup, options, (name) => GIVEN_INPUT.test(name));
    this.simulation.prepare();
    const inputs = [...this.simulation.main.host.vocabulary.inputs.keys()];
    this.positions = inputs.flatMap((name) => /^POSITION([1-9]\d*)$/.exec(name)?.slice(1).map(Number) ?? []);
  }

  /** The last column that the formula takes. */
  get lastPosition(): number {
    return Math.max(0, ...this.positions);
  }

  async start(): Promise<void> {
    let count = "";
    for (const operation of OPERATIONS) {
      const place = { label: `the operation ${operation}` };
      const { call, outputs } = await this.simulation.run(place, { inputs: { OPERATION: operation } });
      const value = textOf(outputs.OUTPUTVALUE);
      if (operation === "FILETYPE" && value.toUpperCase() !== "DELIMITED") {
        throw new SimulationError(call, `returned ${quote(value)} as OUTPUTVALUE, and the only file type is DELIMITED`);
      }
      // Formulas commonly answer NONE to each operation that they do not name.
      if (operation === "DELIMITER" && value !== "" && value.toUpperCase() !== "NONE") {
        if (!/^[\t -!#-~]$/.test(value)) {
          throw new SimulationError(
            call,
            `returned ${quote(value)}, and a delimiter is one ASCII character, not a quote`,
          );
        }
        this.delimiter = value;
      }
      if (operation === "NUMBEROFBUSINESSOBJECTS") count = value;
      if (operation === "METADATALINEINFORMATION") this.readMetadata(call, outputs, count);
    }
  }

  /** `file` is the vendor's, for messages. */
  async map(lineNumber: number, cells: readonly string[], file: string): Promise<void> {
    const inputs: Record<string, Input> = { OPERATION: "MAP", LINENO: lineNumber };
    for (const position of this.positions) inputs[`POSITION${position}`] = cells[position - 1];
    let isIdle = true;
    for (let repeat = 1; ; repeat++) {
      inputs.LINEREPEATNO = repeat;
      const label = `line ${lineNumber} of ${file}${repeat > 1 ? `, pass ${repeat}` : ""}`;
      const { call, outputs } = await this.simulation.run({ label, at: String(lineNumber) }, { inputs });
      if (outputs.FILENAME) this.writeRecord(call, outputs);
      isIdle &&= !outputs.FILENAME;
      if (textOf(outputs.LINEREPEAT).toUpperCase() !== "Y") break;
      if (repeat === MOST_REPEATS) {
        const reason = `still returns LINEREPEAT as Y, and a line may have at most ${formatCount(MOST_REPEATS)} passes`;
        throw new SimulationError(call, reason, "set it to N on the last pass, which LINEREPEATNO tells");
      }
    }
    if (isIdle && this.idleLines++ === 0) this.firstIdle = `line ${lineNumber} of ${file}`;
  }

  notes(): Message[] {
    const more = this.idleLines > 1 ? `, and ${formatCount(this.idleLines - 1)} more,` : "";
    const idle = this.idleLines > 0 ? [note(`${this.firstIdle}${more} gave no FileName, and so wrote nothing`)] : [];
    return [...this.simulation.notes(), ...idle];
  }

  private get attributeNames(): string[] {
    return this.simulation.main.outputs
      .map(({ name }) => name)
      .filter((name) => !CONTROL_OUTPUT.test(name.toUpperCase()));
  }

  private readMetadata(call: Call, outputs: Outputs, count: string): void {
    const names = Object.keys(outputs).filter((name) => /^METADATA\d+$/.test(name));
    for (const name of names.sort((left, right) => Number(left.slice(8)) - Number(right.slice(8)))) {
      const array = outputs[name];
      const [file, discriminator, ...attributes] = array instanceof FormulaArray ? [...array.values()].map(textOf) : [];
      if (attributes.length === 0 || attributes.includes("")) {
        throw new SimulationError(
          call,
          `must return ${name} as an array: a file's name, a discriminator, and attributes`,
        );
      }
      if (this.components.has(keyOf(file, discriminator))) {
        throw new SimulationError(call, `describes ${discriminator} of ${file} a second time in ${name}`);
      }
      this.addComponent(
        call,
        file,
        discriminator,
        attributes.map((each) => each.replace(/^"(.*)"$/, "$1")),
      );
    }
    this.hasMetadata = names.length > 0;
    if (!this.hasMetadata) {
      const reason = "the formula returns no METADATA arrays, so each heading lists all its outputs";
      this.simulation.tell(note(`${reason}; Oracle would list all the object's attributes`));
      return;
    }
    const placed = new Set([...this.components.values()].flatMap(({ keys }) => keys));
    this.unplaced = this.attributeNames.filter((name) => !placed.has(name.toUpperCase()));
    if (![names.length, this.counts.size].includes(Number(count))) {
      const reason = `NUMBEROFBUSINESSOBJECTS is ${quote(count)}, but the METADATA arrays number ${names.length}`;
      this.simulation.tell(warning(reason));
    }
  }

  private addComponent(call: Call, name: string, discriminator: string, attributes: readonly string[]): Component {
    const stem = /^(\w{1,100})(\.dat)?$/i.exec(name)?.[1];
    if (!stem)
      throw new SimulationError(call, `named the file ${quote(name)}, and a business object's name is one word`);
    const file = [...this.counts.keys()].find((each) => keyOf(each) === keyOf(stem)) ?? `${stem}.dat`;
    if (this.components.size === MOST_FILES) throw new SimulationError(call, `has named over ${MOST_FILES} components`);
    const component = { file, discriminator, keys: attributes.map((each) => each.toUpperCase()) };
    this.components.set(keyOf(name, discriminator), component);
    this.counts.set(file, this.counts.get(file) ?? 0);
    this.write(file, formatLine(["METADATA", discriminator, ...attributes]));
    return component;
  }

  private writeRecord(call: Call, outputs: Outputs): void {
    const [name, discriminator, operation] = [
      outputs.FILENAME,
      outputs.FILEDISCRIMINATOR,
      outputs.BUSINESSOPERATION,
    ].map(textOf);
    if (!/^(MERGE|DELETE)$/i.test(operation)) {
      throw new SimulationError(call, `returned ${quote(operation)} as BusinessOperation, which is MERGE or DELETE`);
    }
    if (discriminator === "") throw new SimulationError(call, "returned a FileName, but no FileDiscriminator");
    let component = this.components.get(keyOf(name, discriminator));
    if (!component && this.hasMetadata) {
      const known = [...this.components.values()].map((each) => `${each.discriminator} in ${each.file}`).join(", ");
      const reason = `wrote ${quote(discriminator)} to ${quote(name)}, which no METADATA array describes`;
      throw new SimulationError(call, reason, `they describe ${known}`);
    }
    component ??= this.addComponent(call, name, discriminator, this.attributeNames);
    for (const lost of this.unplaced.filter((each) => outputs[each.toUpperCase()])) {
      this.unplaced = this.unplaced.filter((each) => each !== lost);
      this.simulation.tell(
        warning(`${lost} is returned at ${call.label}, but is in no METADATA array, so it is not written`),
      );
    }
    const { file, keys } = component;
    this.counts.set(file, (this.counts.get(file) ?? 0) + 1);
    this.write(
      file,
      formatLine([operation.toUpperCase(), component.discriminator, ...keys.map((key) => textOf(outputs[key]))]),
    );
  }
}

function keyOf(file: string, discriminator = ""): string {
  return `${file.replace(/\.dat$/i, "")}|${discriminator}`.toUpperCase();
}

function textOf(value: Value | undefined): string {
  if (typeof value === "string") return value;
  if (value instanceof FormulaArray) return JSON.stringify(value);
  return value instanceof FormulaDate ? formatDate(value) : String(value ?? "");
}
