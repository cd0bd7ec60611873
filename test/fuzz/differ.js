// Finds where the ways of running a generated program differ from the reference, and cuts such a program down.

import { inspect, isDeepStrictEqual } from "node:util";
import { compile } from "fastformula";
import * as model from "../support/oracle-number.js";
import { Endless, interpret } from "./reference.js";
import { Unmodelled } from "./reference-library.js";
import { spell } from "./spell.js";
import { NUMBERS, randomValue } from "./values.js";
import { runLongBatch, WAYS } from "./ways.js";
import { catalog } from "./world.js";

export function randomRows(random, { inputs, temper }, count, hasContexts) {
  const gaps = random.pick([0, 0, 0.03, 0.2]);
  const areDoubles = random.chance(0.6);
  const makers = inputs.map(({ type }) => {
    const kinds = random.chance(0.5) ? temper : [random.pick(temper)];
    if (type !== "number") return () => randomValue(random, type, kinds);
    const exact = () => NUMBERS[random.pick(kinds)](random);
    return areDoubles ? () => model.parse(String(Number(exact()))) : exact;
  });
  return Array.from({ length: count }, () => ({
    inputs: Object.fromEntries(inputs.map(({ name }, index) => [name, random.chance(gaps) ? null : makers[index]()])),
    contexts: hasContexts ? { ASSIGNMENT_ID: String(random.integer(1, 40)) } : {},
  }));
}

/** Gives the results that the reference could rule on, and the first `difference`, if there is one. */
export async function examine(program, allRows, { isLong = false } = {}) {
  const formulas = program.map((tree) => compile(spell(tree), { name: tree.name, dialect: "fusion", catalog }));
  const rulings = allRows.map((row) => ({ row, expected: rule(program, row) }));
  const finite = rulings.filter(({ expected }) => !(expected instanceof Endless));
  const rows = finite.map(({ row }) => row);
  const results = finite.filter(({ expected }) => !(expected instanceof Error)).map(({ expected }) => expected.result);
  const ways = rows.length === 0 ? [] : Object.entries(isLong ? { ...WAYS, "a long batch": runLongBatch } : WAYS);

  for (const [way, run] of ways) {
    for (const [index, actual] of (await run(formulas, rows)).entries()) {
      const ruling = finite[index % rows.length];
      if (ruling.expected instanceof Unmodelled) ruling.expected = actual;
      const calls = ruling.expected.heard.filter((line) => !line.startsWith("log "));
      for (const [part, expected] of Object.entries({ ...ruling.expected, calls })) {
        if (!(part in actual) || isDeepStrictEqual(actual[part], expected)) continue;
        return { results, difference: { way, part, ...ruling.row, expected, actual: actual[part] } };
      }
    }
  }
  return { results };
}

function rule(program, { inputs, contexts }) {
  try {
    return interpret(program, inputs, contexts);
  } catch (error) {
    if (error instanceof Unmodelled || error instanceof Endless) return error;
    throw error;
  }
}

/** Each smaller form of a tree, made in place and undone when the next is asked for. */
function* simplifications(holder) {
  for (const key of Object.keys(holder).reverse()) {
    const node = holder[key];
    if (typeof node !== "object" || node === null || ["inputs", "items", "temper"].includes(key)) continue;
    const parts = [node.left, node.right, node.operand, ...(node.args ?? [])];
    const smaller =
      Array.isArray(node) && key !== "args"
        ? node.flatMap((each, index) =>
            [[], each.body, each.otherwise].filter(Boolean).map((rest) => node.toSpliced(index, 1, ...rest)),
          )
        : parts.filter((part) => part && part.type === node.type);
    for (const candidate of smaller) {
      holder[key] = candidate;
      yield;
      holder[key] = node;
    }
    yield* simplifications(node);
  }
}

/** The report of a difference, on the smallest program and rows found that still show one. */
export async function shrink(program, allRows, options) {
  const differs = (rows) =>
    examine(program, rows, options).then(
      ({ difference }) => difference,
      () => undefined,
    );
  let rows = allRows;
  for (const row of allRows) {
    const fewer = rows.filter((each) => each !== row);
    if (await differs(fewer)) rows = fewer;
  }
  let difference = await differs(rows);
  for (let isSmaller = true; isSmaller; ) {
    isSmaller = false;
    for (const _ of simplifications(program)) {
      const found = await differs(rows);
      if (!found) continue;
      [difference, isSmaller] = [found, true];
      break;
    }
  }
  const sources = program.map((tree) => `/* ${tree.name} */\n${spell(tree)}`);
  const details = rows.length > 1 ? { ...difference, rows } : difference;
  return [...sources, inspect(details, { depth: 5 })].join("\n\n");
}
