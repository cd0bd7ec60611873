import { builtin, number } from "./nodes.js";
import { PayGenerator } from "./pay-generator.js";
import { TEMPERS } from "./values.js";
import { catalog } from "./world.js";

/** What a batch can run side by side: no loop and no function, with items, codes, dates and rounded amounts. */
export class PayslipGenerator extends PayGenerator {
  constructor(random, name, { callees = [], hasItems = true, hasTables = false } = {}) {
    super(random, name);
    Object.assign(this, { callees, hasTables });
    if (random.chance(0.5)) [this.temper] = TEMPERS;
    this.inputs.push(this.declare("text"), this.declare("date"));
    const items = ["SALARY", "HOURS", "GRADE", "HIRED"].filter(() => hasItems && random.chance(0.3));
    this.items = items.map((item) => this.declare(catalog.items[item].type, item));
  }

  expressions(type, inner) {
    if (type !== "number")
      return [
        [1, () => builtin(type, "LEAST", inner(), inner())],
        [9, () => this.leaf(type)],
      ];
    return [
      ...super.expressions(type, inner),
      [1, () => builtin(type, "DAYS_BETWEEN", inner("date"), inner("date"))],
      [
        2,
        () =>
          this.hasTables &&
          builtin(
            type,
            "TO_NUM",
            this.table("RATES", () => this.leaf("text")),
          ),
      ],
    ];
  }

  statementKinds(depth) {
    const call = () => this.callees.length > 0 && this.call(this.random.pick(this.callees));
    return [...super.statementKinds(depth), [7, call], [0.5, () => ({ kind: "log", value: this.leaf("text") })]];
  }

  tests() {
    return [...super.tests(), [4, () => this.comparison(this.random.pick(["text", "date"]))]];
  }

  assignment(depth) {
    const statement = super.assignment(depth);
    if (this.random.chance(0.15)) return statement;
    return { ...statement, value: builtin("number", "ROUND", statement.value, number(this.random.pick([2, 2, 0, 4]))) };
  }

  countedLoop() {}
}
