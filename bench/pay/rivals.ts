// Other ways to run pay rules from JavaScript. All work on doubles, so each is shown with its count of wrong rows.

import { Environment } from "@marcbachmann/cel-js";
import type { Formula } from "fastformula";
import { LuaFactory } from "wasmoon";
import type { Contender } from "../measure.js";
import { type PayWorkload, type Row, round2 } from "./workload.js";

/** A few rows in a hundred miss by a rounding. Many more would mean that the version is not the same calculation. */
const MOST_WRONG = 0.1;

interface Rival {
  readonly name: string;
  readonly run: () => unknown;
  /** The last output of each row. */
  readonly netPay: readonly number[];
}

export async function rivalsFor(
  workload: PayWorkload,
  formula: Formula,
  rows: readonly Row[],
  exact: readonly string[],
): Promise<Contender[]> {
  const rivals = [...(await inLua(workload, formula, rows)), inCel(workload, formula, rows), onDoubles(workload, rows)];
  return rivals.map(({ name, run, netPay }) => {
    const wrong = exact.filter((results, row) => Number(results.split(",").at(-1)) !== round2(netPay[row])).length;
    if (wrong > MOST_WRONG * rows.length) throw new Error(`${name} gets ${wrong} rows wrong`);
    return { name, run, note: `net pay wrong in ${wrong} of ${rows.length} rows` };
  });
}

function eachRow(name: string, rows: readonly Row[], netPayOf: (row: Row) => number): Rival {
  const run = (): number => {
    let total = 0;
    for (const row of rows) total += netPayOf(row);
    return total;
  };
  return { name, run, netPay: rows.map(netPayOf) };
}

function onDoubles({ onDoubles: calculate }: PayWorkload, rows: readonly Row[]): Rival {
  return eachRow("JavaScript on doubles, by hand", rows, (row) => calculate(row as never).at(-1) as number);
}

function inCel({ cel }: PayWorkload, { inputs }: Formula, rows: readonly Row[]): Rival {
  const environment = new Environment()
    .registerFunction("round2(double): double", round2)
    .registerFunction("floor(double): double", Math.floor)
    .registerFunction("min(double, double): double", Math.min)
    .registerFunction("max(double, double): double", Math.max);
  for (const { name, type } of inputs) environment.registerVariable(name, type === "text" ? "string" : "double");
  for (const name of Object.keys(cel)) environment.registerVariable(name, "double");
  const steps = Object.entries(cel).map(([name, expression]) => ({ name, evaluate: environment.parse(expression) }));
  const scope: Record<string, unknown> = {};
  return eachRow("cel-js", rows, (row) => {
    for (const { name } of inputs) scope[name] = row[name] ?? 0;
    for (const { name, evaluate } of steps) scope[name] = evaluate(scope);
    return scope.net as number;
  });
}

/** As a batch, the rows are inside Lua before the clock starts, and the loop is there too. */
async function inLua({ lua: body }: PayWorkload, { inputs, outputs }: Formula, rows: readonly Row[]): Promise<Rival[]> {
  const lua = await new LuaFactory().createEngine();
  const names = inputs.map(({ name }) => name);
  const results = outputs.map(({ name }) => name);
  const columns = names.map((name) => `local ${name}s = {${rows.map((row) => JSON.stringify(row[name]) ?? "nil")}}`);
  await lua.doString(`
    local floor, min, max = math.floor, math.min, math.max
    local function round2(value) return floor(value * 100 + 0.5) / 100 end
    local function pay(${names}) ${body} end
    ${columns.join("\n")}
    local ${results.map((name) => `${name}s`)} = ${results.map(() => "{}")}
    function run()
      for row = 1, ${rows.length} do
        ${results.map((name) => `${name}s[row]`)} = pay(${names.map((name) => `${name}s[row]`)})
      end
    end
    function netPayOf(${names}) return (select(-1, pay(${names}))) end
    function netPay() run() return table.concat(nets, ",") end`);
  const netPayOf = lua.global.get("netPayOf");
  const batch = {
    name: "Lua (wasmoon), loop inside",
    run: lua.global.get("run"),
    netPay: lua.global.get("netPay")().split(",").map(Number),
  };
  return [batch, eachRow("Lua, a row at a time", rows, (row) => netPayOf(...names.map((name) => row[name])))];
}
