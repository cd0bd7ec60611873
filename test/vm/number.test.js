import assert from "node:assert/strict";
import DecimalJs from "decimal.js";
import { compile, createEngine, Decimal } from "fastformula";
import { test } from "uvu";
import * as model from "../support/oracle-number.js";
import { outcome } from "../support/outcome.js";
import { EFFORT, seededRandom } from "../support/random.js";

const quick = await createEngine();
const plain = await createEngine();
plain.machine.vm.useQuickLoop(false);

const formulaOf = (body) => compile(`INPUTS ARE a, b, c, d\n${body}\nRETURN r`, { dialect: "fusion" });

/** Both of the VM's loops must give what the model gives. */
function check(formula, inputs, expected, label) {
  const wanted = outcome(() => ({ r: expected() }));
  for (const engine of [quick, plain]) {
    assert.deepEqual(
      outcome(() => engine.run(formula, inputs)),
      wanted,
      `${label} with ${JSON.stringify(inputs)}`,
    );
  }
}

/** Most fall where the two forms meet: about 18 digits, about 15 places, and the powers of two that the VM tests. */
function anyNumber(random) {
  const sign = random.pick(["", "", "-"]);
  const nearPowerOfTwo = () =>
    String(
      2n ** BigInt(random.pick([8, 28, 29, 30, 31, 32, 44, 48, 51, 53, 54, 58, 59, 60, 63, 64])) +
        BigInt(random.integer(-2, 2)),
    );
  const digits = random.pick([
    () => random.digits(random.integer(1, 8)),
    () => random.digits(random.integer(8, 11)),
    () => random.digits(random.integer(16, 20)),
    () => random.digits(random.integer(36, 40)),
    () => "9".repeat(random.pick([8, 9, 16, 17, 18, 19, 39, 40])),
    () => `${random.digits(random.integer(1, 18))}${"0".repeat(random.integer(0, 20))}5`,
    () => `${"9".repeat(random.integer(1, 20))}${"0".repeat(random.integer(0, 18))}${random.digits(2)}`,
    () => random.pick(["0", "1", "2", "3", "5", "12"]),
    nearPowerOfTwo,
  ])();
  const exponent = random.pick([
    0,
    0,
    -2,
    -random.integer(0, 9),
    -random.integer(13, 18),
    random.integer(-45, 20),
    random.integer(-168, 84),
  ]);
  return model.parse(`${sign}${digits}e${exponent}`);
}

const BINARY = {
  "r = a + b": model.add,
  "r = a - b": model.subtract,
  "r = a * b": model.multiply,
  "r = a / b": model.divide,
  "r = MOD(a, b)": model.mod,
  "r = -a": (a) => model.subtract("0", a),
  "r = ABS(a)": (a) => a.replace("-", ""),
  "r = FLOOR(a)": (a) => model.trunc(a),
  "r = GREATEST(a, b)": (a, b) => (model.compare(a, b) > 0 ? a : b),
  "r = LEAST(b, a, b)": (a, b) => (model.compare(a, b) < 0 ? a : b),
  "IF a < b THEN r = -1 ELSE IF a = b THEN r = 0 ELSE r = 1": (a, b) => String(model.compare(a, b)),
  "r = ROUND(a / b, 2)": (a, b) => model.round(model.divide(a, b), "2"),
  "r = TRUNC(a / b, 15)": (a, b) => model.trunc(model.divide(a, b), "15"),
  "r = ROUNDUP(a / b)": (a, b) => model.roundUp(model.divide(a, b)),
  "r = a / 100 + b / -0.08": (a, b) => model.add(model.divide(a, "100"), model.divide(b, "-0.08")),
};

for (const [body, expected] of Object.entries(BINARY)) {
  test(`${body} agrees with the model`, () => {
    const random = seededRandom(1);
    const formula = formulaOf(body);
    for (let count = 0; count < 2500 * EFFORT; count++) {
      const a = anyNumber(random);
      const b = random.chance(0.1)
        ? outcome(() => model.add(a, random.pick(["0", "1e-15", "-1", "1e-30"])))
        : anyNumber(random);
      check(formula, { a, b }, () => expected(a, b), body);
    }
  });
}

for (const [name, expected] of Object.entries({ ROUND: model.round, TRUNC: model.trunc, ROUNDUP: model.roundUp })) {
  test(`${name} agrees with the model, for constant and variable places`, () => {
    const random = seededRandom(2);
    const variable = formulaOf(`r = ${name}(a, b)`);
    for (const b of ["-300", "-126", "-20", "-8", "-1", "0", "1", "2", "2.9", "7", "8", "15", "16", "39", "40", "41"]) {
      const constant = formulaOf(`r = ${name}(a, ${b})`);
      for (let count = 0; count < 200 * EFFORT; count++) {
        const a = anyNumber(random);
        for (const formula of [variable, constant]) check(formula, { a, b }, () => expected(a, b), name);
      }
    }
  });
}

test("text is read as the model reads it, by TO_NUM and by the API", () => {
  const random = seededRandom(3);
  const formula = compile("INPUTS ARE t (text), n\nr = TO_NUM(t)\nRETURN r, n", { dialect: "fusion" });
  for (let count = 0; count < 4000 * EFFORT; count++) {
    const body = random.pick([random.digits(random.integer(1, 48)), "9".repeat(random.integer(38, 43))]);
    const point = random.integer(0, body.length);
    const exponent = random.pick(["", "", `E${random.integer(-175, 130)}`]);
    const text = `${random.pick(["", "-", "+"])}${body.slice(0, point)}.${body.slice(point)}${exponent}`;
    const wanted = outcome(() => ({ r: model.parse(text), n: model.parse(text) }));
    assert.deepEqual(
      outcome(() => quick.run(formula, { t: text, n: text })),
      wanted,
      text,
    );
  }
});

test("a JavaScript number is read by its shortest spelling, alone and in a column", () => {
  const random = seededRandom(4);
  const formula = formulaOf("r = a");
  const doubles = Array.from({ length: 20_000 * EFFORT }, () => {
    const decimal = Number(
      `${random.pick(["", "-"])}${random.digits(random.integer(1, 18))}e${random.integer(-20, 4)}`,
    );
    return random.chance(0.2) ? decimal * 1.1 : decimal;
  });
  doubles.push(0.1 + 0.2, 2 ** 53, 1e21, 5e-324, -0, 999999999999999, 1e15, 1e-15, 1e-16);
  const column = quick.runBatch(formula, { a: Float64Array.from(doubles) }).column("r");
  doubles.forEach((a, row) => {
    assert.equal(String(column[row]), model.parse(String(a)));
    assert.equal(String(quick.run(formula, { a }).r), model.parse(String(a)));
  });
});

/** Small factors of 3 and 7 make quotients that never end, whose products land on half pennies or whole pounds. */
function payExpression(random, depth) {
  if (depth === 0) {
    const name = random.pick(["a", "b", "c", "d", "3", "12", "7", "1.5", "52", "0.3"]);
    return [name, (inputs) => inputs[name] ?? name];
  }
  const [left, leftValue] = payExpression(random, random.integer(0, depth - 1));
  const [right, rightValue] = payExpression(random, depth - 1);
  const [spelled, operation] = random.pick([
    [`(${left} + ${right})`, model.add],
    [`(${left} - ${right})`, model.subtract],
    [`(${left} * ${right})`, model.multiply],
    [`(${right} * ${left})`, model.multiply],
    [`(${left} / ${right})`, model.divide],
    [`(${right} / ${left})`, (x, y) => model.divide(y, x)],
    [`GREATEST(${left}, ${right})`, (x, y) => (model.compare(x, y) > 0 ? x : y)],
  ]);
  return [spelled, (inputs) => operation(leftValue(inputs), rightValue(inputs))];
}

test("rounding or comparing a chain of divisions gives the digits of the long way", () => {
  const random = seededRandom(5);
  const amount = () =>
    model.parse(`${random.pick([0, 1, 3, 6, 7, 21, 25, 39, 75, 105, -15, 1875])}e${random.integer(-3, 2)}`);
  for (let count = 0; count < 400 * EFFORT; count++) {
    const [expression, value] = payExpression(random, random.integer(2, 4));
    const [body, finish] = random.pick([
      [`r = ROUND(${expression}, 2)`, (x) => model.round(x, "2")],
      [`r = FLOOR(${expression})`, (x) => model.trunc(x)],
      [`r = ROUNDUP(${expression}, 1)`, (x) => model.roundUp(x, "1")],
      [`x = ${expression} r = x`, (x) => x],
      [
        `x = ${expression} IF x < d THEN r = -1 ELSE IF x > d THEN r = 1 ELSE r = 0`,
        (x, { d }) => String(model.compare(x, d)),
      ],
    ]);
    const formula = formulaOf(body);
    for (let row = 0; row < 25; row++) {
      const inputs = { a: amount(), b: amount(), c: amount(), d: amount() };
      check(formula, inputs, () => finish(value(inputs), inputs), body);
    }
  }
});

test("half pennies after a division follow the 39-or-40-digit rule", () => {
  const formula = formulaOf("r = ROUND(a / b * c, 2)");
  let differsFromFractions = 0;
  for (let pennies = 1; pennies < 3000; pennies += 2) {
    const inputs = { a: model.parse(`${pennies}e-2`), b: "39", c: "19.5" };
    const expected = model.round(model.multiply(model.divide(inputs.a, "39"), "19.5"), "2");
    if (expected !== model.round(model.divide(inputs.a, "2"), "2")) differsFromFractions++;
    check(formula, inputs, () => expected, "a half penny");
  }
  assert.ok(differsFromFractions > 0, "no case tells Oracle's digits from exact fractions");
});

test("a long chain of divisions outlives the room for deferring them", () => {
  const formula = formulaOf("r = a s = 0 i = 0 WHILE i < 300 LOOP (i = i + 1 s = s + r / 7 r = r * 13 / 12) r = r - s");
  let [r, s] = ["100", "0"];
  for (let turn = 0; turn < 300; turn++)
    [s, r] = [model.add(s, model.divide(r, "7")), model.divide(model.multiply(r, "13"), "12")];
  check(formula, { a: 100 }, () => model.subtract(r, s), "the chain");
});

test("a chain that shrinks past 1E-130 becomes zero, and one that grows to 1E126 fails", () => {
  const formula = formulaOf("x = a i = 0 WHILE i < 15 LOOP (i = i + 1 x = x / b) IF x > 0 THEN r = 1 ELSE r = 0");
  check(formula, { a: 1, b: 3e8 }, () => "1", "within range");
  check(formula, { a: 1, b: 3e9 }, () => "0", "too small");
  assert.equal(
    outcome(() => quick.run(formula, { a: 1, b: 3e-9 })),
    "VALUE_OUT_OF_RANGE",
  );
});

test("POWER with a whole exponent is the exact power, rounded once", () => {
  const random = seededRandom(6);
  const formula = formulaOf("r = POWER(a, b)");
  for (let count = 0; count < 1500 * EFFORT; count++) {
    const a = random.chance(0.5) ? anyNumber(random) : random.pick(["2", "-5", "1.05", "0.5", "10", "1.0041666", "0"]);
    const b = random.integer(-6, 6) * random.pick([1, 1, 23]);
    check(formula, { a, b }, () => model.power(a, b), "POWER");
  }
  check(formula, { a: -1, b: String(10n ** 30n + 1n) }, () => "-1", "a huge odd exponent");
  check(formula, { a: 0.5, b: 1e30 }, () => "0", "a huge exponent");
  assert.equal(
    outcome(() => quick.run(formula, { a: 2, b: 1e30 })),
    "VALUE_OUT_OF_RANGE",
  );
});

test("POWER with a fraction agrees with decimal.js at 90 digits", () => {
  const random = seededRandom(7);
  const Precise = DecimalJs.clone({ precision: 90 });
  const formula = formulaOf("r = POWER(a, b)");
  const cases = [
    ["4", "0.5"],
    [`1.${"0".repeat(29)}1`, `${"7".repeat(31)}.5`],
    ["1e125", "0.99"],
    ["1e-130", "-0.9"],
  ];
  for (let count = 0; count < 150 * EFFORT; count++) {
    cases.push([
      `1${random.digits(random.integer(0, 30))}e${random.integer(-35, 3)}`,
      `${random.integer(-3, 2)}.${random.digits(9)}1`,
    ]);
  }
  for (const [a, b] of cases) check(formula, { a, b }, () => model.parse(Precise.pow(a, b).toExponential()), "POWER");
  assert.equal(
    outcome(() => quick.run(formula, { a: -8, b: 0.5 })),
    "VALUE_OUT_OF_RANGE",
  );
});

test("the runtime's own sums and comparisons are the VM's", () => {
  const random = seededRandom(8);
  const formula = compile(
    "INPUTS ARE a, b s = a + b d = a - b IF a < b THEN c = -1 ELSE IF a = b THEN c = 0 ELSE c = 1 RETURN s, d, c",
  );
  for (let count = 0; count < 4000 * EFFORT; count++) {
    const [a, b] = [anyNumber(random), anyNumber(random)];
    const left = Decimal.from(a);
    assert.deepEqual(quick.run(formula, { a, b }), {
      s: left.plus(b),
      d: left.minus(b),
      c: Decimal.from(left.compare(b)),
    });
  }
});

test("a quotient below 1E-130 is zero before it is rounded up", () => {
  const source =
    "INPUTS ARE a, b, c\nt = (a/b) * (a/b) * (a/b)\nu = t - t * 0.99999999999\nx = ROUNDUP(u / (c*c*c), 2)\nRETURN x";
  const inputs = { a: "0.000001", b: "7000000000000000", c: "990000000000000001" };
  assert.equal(String(quick.run(compile(source), inputs).x), "0");
  assert.equal(String(quick.runBatch(compile(source), Array(9).fill(inputs)).row(8).x), "0");
});

test.run();
