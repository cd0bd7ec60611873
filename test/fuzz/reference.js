// A plain interpreter of generated trees: the language's rules, with no thought of speed, and none of the product's
// code. A missing variable is `undefined`, a null is `null`, and an array is a Map.

import * as model from "../support/oracle-number.js";
import { BUILTINS, compare, fail, isLike, TAKE_NULLS, toText, Unmodelled } from "./reference-library.js";
import { toJson } from "./values.js";
import { functions, itemKey, itemValue, tableValue } from "./world.js";

/** Shrinking can take the step out of a loop, and a walk can append to its array for ever. */
export class Endless extends Error {}

const MOST_STATEMENTS = 3000;
const ARITHMETIC = { "+": model.add, "-": model.subtract, "*": model.multiply, "/": model.divide };
const ORDERS = { "=": [0], "<>": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };
const not = (truth) => (truth === null ? null : !truth);

/**
 * Gives the `result`, which is the outputs or an error with its place; the functions and log lines that the host `heard`,
 * and all that it was `asked`, each in order; the `items` that were read; and the `steps` that a trace should show.
 */
export function interpret(program, inputs, contexts) {
  const run = { program, storage: new Map(), heard: [], asked: [], items: new Set(), steps: [], statements: 0 };
  let result;
  try {
    const outputs = new Activation(run, program[0], inputs, contexts).finish();
    result = Object.fromEntries([...outputs].map(([name, { value, type }]) => [name, toJson(value, type)]));
  } catch (error) {
    if (!error.code) throw error;
    result = `${error.code} at ${run.place}`;
  }
  return { result, heard: run.heard, asked: run.asked, items: [...run.items].sort(), steps: run.steps };
}

class Activation {
  variables = new Map();
  defaulted = new Set();

  constructor(run, formula, inputs, contexts) {
    this.run = run;
    this.formula = formula;
    this.contexts = contexts;
    for (const { name, default: fallback } of formula.inputs) {
      const given = inputs[name] ?? undefined;
      if (given === undefined && fallback) this.defaulted.add(name);
      this.variables.set(name, copy(given ?? fallback?.value));
    }
  }

  finish() {
    return this.block(this.formula.body)?.outputs ?? new Map();
  }

  /** Gives nothing, or how the block was left early. */
  block(statements) {
    for (const statement of statements) {
      this.reach(statement);
      const leaving = STATEMENTS[statement.kind].call(this, statement);
      if (leaving) return leaving;
    }
    return undefined;
  }

  reach({ line }) {
    if (this.run.statements++ > MOST_STATEMENTS) throw new Endless();
    this.run.place = `${this.formula.name}:${line}`;
  }

  decide(statement) {
    this.reach(statement);
    const outcome = this.value(statement.condition) === true;
    this.run.steps.push(`${this.run.place} ${outcome}`);
    return outcome;
  }

  value(node) {
    return VALUES[node.kind].call(this, node);
  }

  values(nodes) {
    return nodes.map((node) => this.value(node));
  }

  note(name, value, type) {
    this.run.steps.push([`${this.run.place} ${name}`, toJson(value, type)]);
  }

  set(name, value, type) {
    this.variables.set(name, copy(value));
    this.note(name, value, type);
  }

  askOnce(question) {
    if (!this.run.asked.includes(question)) this.run.asked.push(question);
  }

  /** Gives the value, and whether it is the default. */
  read(name) {
    const item = this.formula.items.find((each) => each.name === name);
    if (!item) {
      if (this.variables.get(name) === undefined) fail("UNINITIALIZED_VARIABLE");
      return [this.variables.get(name), this.defaulted.has(name)];
    }
    this.run.items.add(itemKey(name, this.contexts));
    this.askOnce(`item ${itemKey(name, this.contexts)}`);
    const found = itemValue(name, this.contexts);
    if (item.type.includes("_")) return [found ?? new Map(), false];
    if (found !== undefined && found !== null) return [found, false];
    return item.default ? [item.default.value, true] : fail(found === null ? "NULL_DATA_FOUND" : "NO_DATA_FOUND");
  }
}

function copy(value) {
  return value instanceof Map ? new Map(value) : value;
}

function toIndex({ type }, value) {
  if (value === null) throw new Unmodelled();
  if (type === "text") return value.toUpperCase();
  if (!Number.isSafeInteger(Number(model.trunc(value)))) throw new Unmodelled();
  return model.trunc(value);
}

const VALUES = {
  constant: ({ value }) => value,
  name({ name }) {
    return this.read(name)[0];
  },
  operator({ type, sign, left, right }) {
    const values = this.values([left, right]);
    if (type === "text") return toText([...values.join("")]);
    return values.includes(null) ? null : ARITHMETIC[sign](...values);
  },
  negate({ operand }) {
    const value = this.value(operand);
    return value === null ? null : model.subtract("0", value);
  },
  builtin({ name, args, type }) {
    const values = this.values(args);
    if (name.startsWith("WSA_")) {
      const stored = this.run.storage.get(values[0].toUpperCase());
      if (name === "WSA_EXISTS") return stored !== undefined;
      if (stored && stored.type !== type) fail("TYPE_MISMATCH");
      return stored ? stored.value : values[1];
    }
    if (values.includes(null) && !TAKE_NULLS.includes(name)) return null;
    return BUILTINS[name].apply({ type: args[0].type }, values);
  },
  function({ name, args, out }) {
    const values = [...this.values(args), ...(out ? [this.variables.get(out) ?? null] : [])];
    this.run.heard.push(`${name} ${JSON.stringify(values)}`);
    this.run.asked.push(this.run.heard.at(-1));
    const result = functions[name](values);
    if (out) this.set(out, values[1], "number");
    return result;
  },
  table({ name, args }) {
    const values = this.values(args);
    const keys = values.slice(0, name === "GET_TABLE_VALUE" ? 3 : 2);
    const fallback = values[keys.length];
    if (keys.includes(null)) return fallback ?? null;
    this.run.asked.push(`table ${keys.join(" ")}`);
    const found = tableValue(keys);
    if (found !== undefined) return found;
    return fallback === undefined ? fail("NO_DATA_FOUND") : fallback;
  },
  element({ array, index }) {
    const at = this.value(index);
    const [elements] = this.read(array);
    return elements.has(toIndex(index, at)) ? elements.get(toIndex(index, at)) : fail("NO_DATA_FOUND");
  },
  method({ type, array, name, args }) {
    const values = this.values(args);
    const [elements] = this.read(array);
    if (name === "COUNT") return String(elements.size);
    if (name === "EXISTS") return elements.has(toIndex(args[0], values[0]));
    const direction = name === "FIRST" || name === "NEXT" ? 1 : -1;
    const from = values.length === 2 && toIndex(args[0], values[0]);
    const beyond = [...elements.keys()].filter((index) => !from || compare(type, index, from) === direction);
    return beyond.sort((left, right) => compare(type, left, right) * direction)[0] ?? values.at(-1);
  },
  context({ name, fallback }) {
    const otherwise = this.value(fallback);
    return this.contexts[name] ?? otherwise;
  },
  contextIsSet({ name }) {
    return (this.contexts[name] ?? null) !== null;
  },
  compare({ sign, left, right }) {
    const values = this.values([left, right]);
    if (values.includes(null)) return null;
    return sign in ORDERS
      ? ORDERS[sign].includes(compare(left.type, ...values))
      : isLike(...values) === (sign === "LIKE");
  },
  defaulted({ name, is }) {
    return this.read(name)[1] === is;
  },
  // Both stop as soon as they can no longer change the branch that is taken, which under NOT is at the other outcome.
  and(node) {
    return connect(this, node, false);
  },
  or(node) {
    return connect(this, node, true);
  },
  not({ operand }) {
    this.isNegated = !this.isNegated;
    const truth = this.value(operand);
    this.isNegated = !this.isNegated;
    return not(truth);
  },
};

function connect(activation, { left, right }, deciding) {
  const first = activation.value(left);
  if (first === deciding || (first === null && deciding === Boolean(activation.isNegated))) return first;
  const second = activation.value(right);
  return second === deciding ? second : first === null ? null : second;
}

const STATEMENTS = {
  assign({ name, value }) {
    this.set(name, this.value(value), value.type);
  },
  setElement({ array, index, value }) {
    const [at, element] = this.values([index, value]);
    this.variables.set(array, (this.variables.get(array) ?? new Map()).set(toIndex(index, at), element));
    this.note(array, element, value.type);
  },
  delete({ array, index }) {
    const at = index && this.value(index);
    const [elements] = this.read(array);
    if (index) elements.delete(toIndex(index, at));
    else elements.clear();
  },
  if(statement) {
    return this.block(this.decide(statement) ? statement.body : statement.otherwise);
  },
  while(statement) {
    while (this.decide(statement)) {
      const leaving = this.block(statement.body);
      if (leaving) return leaving.outputs && leaving;
    }
    return undefined;
  },
  exit: () => ({}),
  return({ outputs }) {
    const all = outputs.map(({ name, type }) => [name, { type, value: this.variables.get(name) }]);
    return { outputs: new Map(all.filter(([, { value }]) => value !== undefined)) };
  },
  contexts({ changes, body }) {
    const { contexts } = this;
    const values = changes.map(({ name, value }) => [name, this.value(value)]);
    this.contexts = { ...contexts, ...Object.fromEntries(values) };
    const leaving = this.block(body);
    this.contexts = contexts;
    return leaving;
  },
  store({ name, value }) {
    this.run.storage.set(this.value(name).toUpperCase(), { type: value.type, value: this.value(value) });
  },
  log({ value }) {
    this.run.heard.push(`log ${this.value(value) ?? ""}`);
  },
  call(statement) {
    const { run } = this;
    const inputs = Object.fromEntries(statement.sets.map(({ name, value }) => [name, this.value(value)]));
    this.askOnce(`formula ${statement.formula}`);
    const callee = run.program.find(({ name }) => name === statement.formula);
    const outputs = new Activation(run, callee, inputs, this.contexts).finish();
    this.reach(statement);
    for (const { name, output, fallback } of statement.gets) {
      this.set(name, (outputs.get(output) ?? fallback).value, fallback.type);
    }
  },
};
