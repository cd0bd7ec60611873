import { ARRAYS, assign, builtin, compare, method, number, operator, read, SCALARS, text } from "./nodes.js";
import { PayGenerator } from "./pay-generator.js";
import { catalog } from "./world.js";

/** The whole language: every type, arrays, items, contexts, host functions, working storage and called formulas. */
export class LanguageGenerator extends PayGenerator {
  constructor(random, name, callees) {
    super(random, name);
    this.callees = callees;
    for (const type of ["text", "date", random.pick(ARRAYS)])
      if (random.chance(0.7)) this.inputs.push(this.declare(type));
    const items = Object.entries(catalog.items).filter(() => random.chance(0.4));
    this.items = items.map(([item, { type }]) =>
      ARRAYS.includes(type) ? { name: item, type } : this.declare(type, item),
    );
  }

  expressions(type, inner) {
    const { random } = this;
    const small = () => (random.chance(0.8) ? number(random.integer(-3, 12)) : inner("number"));
    const call = (names, ...args) => builtin(type, random.pick(names.split(" ")), ...args);
    const own = {
      number: () => [
        ...super.expressions(type, inner).map(([weight, make]) => [weight / 2, make]),
        [2, () => call("LENGTH LENGTHB", inner("text"))],
        [1, () => call("INSTR", inner("text"), inner("text"))],
        [1, () => call("TO_NUM", random.chance(0.8) ? builtin("text", "TO_TEXT", inner()) : inner("text"))],
        [
          1,
          () =>
            call(
              "TO_NUM",
              this.table("RATES", () => inner("text")),
            ),
        ],
        [2, () => call("DAYS_BETWEEN MONTHS_BETWEEN", inner("date"), inner("date"))],
        [2, () => ({ kind: "function", type, name: "ECHO", args: [inner()] })],
        [1, () => this.swap(inner)],
        [1, () => this.withArray((array) => method(type, array, "COUNT"))],
        [1, () => ({ kind: "context", type, name: "ASSIGNMENT_ID", fallback: inner() })],
      ],
      text: () => [
        [6, () => operator(random.pick(["+", "||"]), inner(), inner())],
        [3, () => call("SUBSTR", inner(), small(), ...(random.chance(0.6) ? [small()] : []))],
        [3, () => call("UPPER LOWER LTRIM RTRIM TRIM", inner())],
        [2, () => call("LPAD RPAD", inner(), random.chance(0.1) ? number(random.integer(250, 257)) : small(), inner())],
        [2, () => call("REPLACE TRANSLATE", inner(), inner(), inner())],
        [2, () => call("GREATEST LEAST", inner(), inner())],
        [3, () => call("TO_TEXT ISNULL", inner(random.pick(["number", "date"])))],
        [2, () => this.table("NAMES", inner)],
        [0.5, () => text(null)],
        [1, () => ({ kind: "context", type, name: "AREA", fallback: inner() })],
      ],
      date: () => [
        [6, () => call("ADD_DAYS ADD_MONTHS ADD_YEARS", inner(), small())],
        [2, () => call("LAST_DAY TRUNC", inner())],
        [2, () => call("GREATEST LEAST", inner(), inner())],
        [1, () => call("TO_DATE", builtin("text", "TO_TEXT", inner()))],
      ],
    };
    const neighbour = (array) => {
      if (!array.type.endsWith(`_${type}`)) return undefined;
      const name = random.pick(["FIRST", "LAST", "NEXT", "PRIOR"]);
      return method(type, array, name, ...(name === "NEXT" || name === "PRIOR" ? [this.index(array)] : []), inner());
    };
    return [
      ...own[type](),
      [0.7, () => this.withArray((array) => array.type.startsWith(type) && this.element(array, this.index(array)))],
      [2, () => this.withArray(neighbour)],
      [1, () => builtin(type, "WSA_GET", this.storageName(type), inner())],
    ];
  }

  swap(inner) {
    const locals = this.set.filter(({ type, isCounter }) => type === "number" && !isCounter);
    if (locals.length === 0) return undefined;
    return { kind: "function", type: "number", name: "SWAP", args: [inner()], out: this.random.pick(locals).name };
  }

  storageName(type) {
    return text(this.random.chance(0.03) ? "ANY" : this.random.pick([type, type.toUpperCase()]));
  }

  withArray(make, isWritten = false) {
    const all = [...this.inputs, ...(isWritten ? [] : this.items), ...this.set];
    const arrays = all.filter(({ type }) => ARRAYS.includes(type));
    return arrays.length > 0 && make(this.random.pick(arrays));
  }

  index({ type }) {
    const indexType = type.split("_")[1];
    if (this.random.chance(0.2)) return this.leaf(indexType);
    return indexType === "text" ? text(this.random.pick("AaBY")) : number(this.random.pick([1, 1, 2, 2.5, 3, -1]));
  }

  element(array, index) {
    return { kind: "element", type: array.type.split("_")[0], array: array.name, index };
  }

  tests() {
    const { random } = this;
    const pattern = () =>
      random.chance(0.7) ? text(random.pick(["%", "a%", "%a%", "_", "%b_", "1%L"])) : this.leaf("text");
    return [
      ...super.tests(),
      [5, () => this.comparison(random.pick(["text", "date"]))],
      [2, () => compare(random.pick(["LIKE", "NOT LIKE"]), this.expression("text", 1), pattern())],
      [2, () => this.withArray((array) => method("condition", array, "EXISTS", this.index(array)))],
      [1, () => ({ kind: "contextIsSet", type: "condition", name: random.pick(Object.keys(catalog.contexts)) })],
      [1, () => builtin("condition", "WSA_EXISTS", this.storageName(random.pick(SCALARS)))],
    ];
  }

  statementKinds(depth) {
    const { random } = this;
    const store = (type) => ({ kind: "store", name: this.storageName(type), value: this.expression(type, 1) });
    const remove = (array) => ({ kind: "delete", array: array.name, index: random.chance(0.8) && this.index(array) });
    return [
      ...super.statementKinds(depth),
      [8, () => this.assignment(random.integer(0, 3), random.pick(["text", "date"]))],
      [4, () => this.setElement()],
      [1, () => this.withArray((array) => assign(this.target(array.type), read(array)))],
      [1, () => this.withArray(remove, true)],
      [2, () => depth > 0 && this.withArray((array) => this.walk(array, depth - 1))],
      [2, () => depth > 0 && this.changeContexts(depth - 1)],
      [1, () => store(random.pick(SCALARS))],
      [1, () => ({ kind: "log", value: this.expression("text", 1) })],
      [2, () => this.callees.length > 0 && this.call(random.pick(this.callees))],
    ];
  }

  setElement() {
    const earlier = this.random.chance(0.7) && this.withArray((array) => array, true);
    const array = earlier || { name: `v_${this.count++}`, type: this.random.pick(ARRAYS) };
    const [index, value] = [this.index(array), this.expression(array.type.split("_")[0], 2)];
    return { kind: "setElement", array: this.nowSet(array).name, index, value };
  }

  /** The loop that formulas use to visit every element. */
  walk(array, depth) {
    const [elementType, indexType] = array.type.split("_");
    const end = () => (indexType === "text" ? text("-") : number(-99));
    const cursor = this.nowSet({ name: `i_${this.count++}`, type: indexType, isCounter: true });
    const { set } = this;
    const visit = assign(this.target(elementType), this.element(array, read(cursor)));
    const step = assign(cursor, method(indexType, array, "NEXT", read(cursor), end()));
    const body = [visit, ...this.loopBody(depth), step];
    this.set = set;
    const condition = method("condition", array, "EXISTS", read(cursor));
    return [assign(cursor, method(indexType, array, "FIRST", end())), { kind: "while", condition, body }];
  }

  changeContexts(depth) {
    const changes = [
      {
        name: "ASSIGNMENT_ID",
        value: this.random.chance(0.7) ? number(this.random.integer(1, 3)) : this.leaf("number"),
      },
      { name: "AREA", value: this.expression("text", 1) },
    ];
    const chosen = this.random.pick([changes, changes.slice(0, 1), changes.slice(1)]);
    return { kind: "contexts", changes: chosen, body: this.branch(depth, false) };
  }
}
