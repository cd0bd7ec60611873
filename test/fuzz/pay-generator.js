import { ARRAYS, assign, builtin, compare, constant, number, operator, read, SCALARS, text } from "./nodes.js";
import { NUMBERS, randomValue, TEMPERS } from "./values.js";

const COMPARATORS = ["=", "<>", "<", "<=", ">", ">="];
const ROUNDINGS = ["ROUND", "ROUND", "ROUND", "TRUNC", "ROUNDUP"];

/** Arithmetic as pay formulas have it: rounded products, prorations, floors at zero, and bands. */
export class PayGenerator {
  /** The locals that are set on every path to here, and those that are set on some. */
  set = [];
  perhapsSet = [];
  count = 0;
  loopDepth = 0;

  constructor(random, name) {
    this.random = random;
    this.name = name;
    this.temper = random.pick(TEMPERS);
    this.inputs = Array.from({ length: random.integer(1, 5) }, () => this.declare("number"));
    this.items = [];
  }

  formula() {
    const { name, inputs, items, temper } = this;
    const first = this.assignment(2);
    const body = [first, ...this.statements(this.random.integer(0, 7), 2), this.return()];
    return { name, inputs, items, temper, body };
  }

  /** Takes one of `[weight, make]`, or another if that one gives nothing. */
  choose(choices) {
    const total = choices.reduce((sum, [weight]) => sum + weight, 0);
    for (;;) {
      let left = this.random.fraction() * total;
      const made = choices.find(([weight]) => {
        left -= weight;
        return left < 0;
      })[1]();
      if (made) return made;
    }
  }

  declare(type, name = `in_${this.count++}`) {
    const value = ARRAYS.includes(type) ? new Map() : randomValue(this.random, type, this.temper);
    return { name, type, default: this.random.chance(0.6) ? constant(type, value) : undefined };
  }

  variable(type) {
    const { random } = this;
    const locals = random.chance(0.03) ? this.perhapsSet : this.set;
    const all = [...this.inputs, ...this.items, ...locals, ...locals].filter((each) => each.type === type);
    return all.length > 0 ? random.pick(all) : undefined;
  }

  /** A local to assign to. Call it after making the value, which may not read it yet. */
  target(type) {
    const known = [...this.perhapsSet, ...(this.random.chance(0.1) ? this.inputs : [])];
    const earlier = known.filter((each) => each.type === type && !each.isCounter);
    const isReused = earlier.length > 0 && this.random.chance(0.45);
    return this.nowSet(isReused ? this.random.pick(earlier) : { name: `v_${this.count++}`, type });
  }

  nowSet(local) {
    if (this.inputs.includes(local)) return local;
    this.set = [...new Set([...this.set, local])];
    this.perhapsSet = [...new Set([...this.perhapsSet, local])];
    return local;
  }

  leaf(type) {
    const variable = this.random.chance(0.72) && this.variable(type);
    if (variable) return read(variable);
    const isRate = type === "number" && this.random.chance(0.6);
    return constant(type, isRate ? NUMBERS.rate(this.random) : randomValue(this.random, type, this.temper));
  }

  expression(type, depth) {
    if (depth <= 0 || this.random.chance(0.15)) return this.leaf(type);
    return this.choose(this.expressions(type, (inner = type) => this.expression(inner, depth - 1)));
  }

  expressions(_type, inner) {
    const { random } = this;
    const places = () => (random.chance(0.7) ? 2 : random.pick([0, 0, 1, 3, 4, 5, 9, 18, 19, 40, -1, -2]));
    const rounded = (value) => builtin("number", random.pick(ROUNDINGS), value, number(places()));
    const rate = () => number(random.pick([3, 6, 7, 12, 26, 39, 52, 100, 260, 365]));
    const extreme = (...args) => builtin("number", random.pick(["GREATEST", "LEAST"]), ...args);
    // Dividing and then multiplying by half the divisor lands beside a half penny, where the last digit decides.
    const nearHalf = () => {
      const divisor = rate();
      return operator("*", operator("/", inner(), divisor), number(divisor.value / random.pick([1, 2, 2, 4])));
    };
    return [
      [8, () => operator(random.pick("+-"), inner(), inner())],
      [5, () => operator("*", inner(), inner())],
      [3, () => operator("/", inner(), random.chance(0.5) ? rate() : inner())],
      [4, () => rounded(operator(random.pick("**/"), inner(), inner()))],
      [2, () => rounded(operator("/", operator("*", inner(), inner()), rate()))],
      [2, () => rounded(inner())],
      [2, () => rounded(nearHalf())],
      [1, nearHalf],
      [3, () => builtin("number", "GREATEST", number(0), operator("-", inner(), inner()))],
      [1, () => builtin("number", "LEAST", builtin("number", "GREATEST", inner(), number(0)), inner())],
      [2, () => extreme(inner(), inner(), ...(random.chance(0.3) ? [inner()] : []))],
      [2, () => builtin("number", random.pick(["ABS", "FLOOR", "ROUND", "TRUNC", "ROUNDUP"]), inner())],
      [1, () => ({ kind: "negate", type: "number", operand: inner() })],
      [0.6, () => builtin("number", "MOD", inner(), inner())],
      [0.3, () => builtin("number", "POWER", inner(), number(random.integer(-2, 4)))],
      [0.3, () => builtin("number", random.pick(ROUNDINGS), inner(), builtin("number", "MOD", inner(), number(44)))],
    ];
  }

  condition(depth) {
    const inner = () => depth > 0 && this.condition(depth - 1);
    const join = (kind) => depth > 0 && { kind, type: "condition", left: inner(), right: inner() };
    return this.choose([
      ...this.tests(),
      [2, () => join(this.random.pick(["and", "or"]))],
      [1, () => depth > 0 && { kind: "not", type: "condition", operand: inner() }],
    ]);
  }

  tests() {
    const { random } = this;
    const roundTrip = () => {
      const [value, divisor] = [this.leaf("number"), number(random.pick([3, 7, 12, 52]))];
      return compare(random.pick(COMPARATORS), operator("*", operator("/", value, divisor), divisor), { ...value });
    };
    const defaulted = () => {
      const declared = random.pick([...this.inputs, ...this.items]);
      return declared.default && { kind: "defaulted", type: "condition", name: declared.name, is: random.chance(0.7) };
    };
    return [
      [7, () => this.comparison("number")],
      [1, roundTrip],
      [1, defaulted],
    ];
  }

  comparison(type) {
    const side = () => this.expression(type, this.random.integer(0, 2));
    return compare(this.random.pick(COMPARATORS), side(), side());
  }

  statements(count, depth) {
    return Array.from({ length: count }, () => this.choose(this.statementKinds(depth))).flat();
  }

  statementKinds(depth) {
    return [
      [10, () => this.assignment(this.random.integer(0, 3))],
      [3, () => depth > 0 && this.if(depth - 1)],
      [1.5, () => this.bands()],
      [0.8, () => depth > 0 && this.countedLoop(depth - 1)],
    ];
  }

  assignment(depth, type = "number") {
    const value = this.expression(type, depth);
    return assign(this.target(type), value);
  }

  /** Statements that may not run. What they set is only perhaps set afterwards, and not even that if they leave. */
  branch(depth, mayLeave = true) {
    const { set, perhapsSet, random } = this;
    const body = this.statements(random.integer(1, 3), depth);
    if (mayLeave && random.chance(0.15)) {
      body.push(this.loopDepth > 0 && random.chance(0.7) ? { kind: "exit" } : this.return());
      this.perhapsSet = perhapsSet;
    }
    this.set = set;
    return body;
  }

  if(depth) {
    const condition = this.condition(2);
    const before = this.perhapsSet;
    const body = this.branch(depth);
    const afterBody = this.perhapsSet;
    this.perhapsSet = before;
    const otherwise = this.random.chance(0.5) ? this.branch(depth, false) : [];
    this.perhapsSet = [...new Set([...afterBody, ...this.perhapsSet])];
    return { kind: "if", condition, body, otherwise };
  }

  bands() {
    const pay = this.leaf("number");
    const arms = Array.from({ length: this.random.integer(1, 4) }, () => {
      const threshold = this.leaf("number");
      const taxed = operator("*", operator("-", { ...pay }, { ...threshold }), number(NUMBERS.rate(this.random)));
      const condition = compare(this.random.pick(COMPARATORS), { ...pay }, threshold);
      return { condition, value: operator("+", this.leaf("number"), taxed) };
    });
    const last = this.leaf("number");
    const result = this.target("number");
    return arms.reduce(
      (otherwise, { condition, value }) => ({
        kind: "if",
        condition,
        body: [assign(result, value)],
        otherwise: [otherwise],
      }),
      assign(result, last),
    );
  }

  countedLoop(depth) {
    const counter = this.nowSet({ name: `i_${this.count++}`, type: "number", isCounter: true });
    const turns = this.loopDepth === 0 && this.random.chance(0.1) ? 70 : this.random.integer(0, 5);
    const bounded = compare("<", read(counter), number(turns));
    const more = this.random.chance(0.2) && { kind: "and", type: "condition", left: bounded, right: this.condition(0) };
    const step = assign(counter, operator("+", read(counter), number(1)));
    return [
      assign(counter, number(0)),
      { kind: "while", condition: more || bounded, body: [step, ...this.loopBody(depth)] },
    ];
  }

  loopBody(depth) {
    this.loopDepth++;
    const body = this.branch(depth, false);
    this.loopDepth--;
    return body;
  }

  call({ name, inputs, body }) {
    const isScalar = ({ type }) => SCALARS.includes(type);
    const passed = inputs.filter((input) => isScalar(input) && this.random.chance(input.default ? 0.7 : 0.97));
    const sets = passed.map((input) => ({ name: input.name, value: this.expression(input.type, 1) }));
    const outputs = body.at(-1).outputs.filter(isScalar).slice(-3);
    const gets = outputs.map(({ name: output, type }) => ({
      output,
      fallback: constant(type, randomValue(this.random, type, this.temper)),
      name: this.target(type).name,
    }));
    return { kind: "call", formula: name, sets, gets };
  }

  table(table, inner) {
    const { random } = this;
    if (random.chance(0.3))
      return { kind: "table", type: "text", name: "GET_LOOKUP_MEANING", args: [text(table), inner()] };
    const row = random.chance(0.5) ? text(random.pick("AB")) : inner();
    const fallback = random.chance(0.5) ? [text("1.5")] : [];
    return { kind: "table", type: "text", name: "GET_TABLE_VALUE", args: [text(table), text("C"), row, ...fallback] };
  }

  /** A value that is not returned is a chance to skip work, so some are left out. */
  return() {
    const { random } = this;
    const share = random.pick([0.3, 1, 1]);
    const locals = this.perhapsSet.filter((_, index, all) => index === all.length - 1 || random.chance(share));
    return { kind: "return", outputs: [...locals, ...this.inputs.filter(() => random.chance(0.05))] };
  }
}
