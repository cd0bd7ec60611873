import type { OpcodeName } from "../../runtime/format/opcodes.js";
import { formatList } from "../diagnostics/reporter.js";
import type { Element, Expression, Method, Name } from "../parser/syntax.js";
import type { Checker, NameUse } from "./checker.js";
import { checkOperand, type Result } from "./expressions.js";
import { requireType } from "./mismatch.js";
import { bind, read, write } from "./names.js";
import { type ArrayParts, asArray, describeType, KNOWN, type TypeVariable, unknownType } from "./types.js";

interface MethodRule {
  /** Each has the type of the array's indexes. */
  readonly parameters: readonly string[];
  readonly gives: "index" | "number" | "condition" | "nothing";
  readonly op: OpcodeName;
}

export const METHODS = new Map<string, readonly MethodRule[]>([
  ["COUNT", [{ parameters: [], gives: "number", op: "ARRAY_COUNT" }]],
  ["EXISTS", [{ parameters: ["index"], gives: "condition", op: "ARRAY_EXISTS" }]],
  ["FIRST", [{ parameters: ["default"], gives: "index", op: "ARRAY_FIRST" }]],
  ["LAST", [{ parameters: ["default"], gives: "index", op: "ARRAY_LAST" }]],
  ["NEXT", [{ parameters: ["index", "default"], gives: "index", op: "ARRAY_NEXT" }]],
  ["PRIOR", [{ parameters: ["index", "default"], gives: "index", op: "ARRAY_PRIOR" }]],
  ["PREVIOUS", [{ parameters: ["index", "default"], gives: "index", op: "ARRAY_PRIOR" }]],
  [
    "DELETE",
    [
      { parameters: ["index"], gives: "nothing", op: "ARRAY_DELETE" },
      { parameters: [], gives: "nothing", op: "ARRAY_CLEAR" },
    ],
  ],
]);

export function methodRule({ method, args }: Method): MethodRule | undefined {
  return METHODS.get(method.key)?.find(({ parameters }) => parameters.length === args.length);
}

export function bindArray(checker: Checker, name: Name, role: NameUse["role"]): ArrayParts {
  const variable = bind(checker, name, role);
  const parts = asArray(variable.type);
  if (parts) return parts;
  const { start } = name;
  if (checker.isFirstReport("TYPE_MISMATCH", start.key)) {
    const hint = variable.isUntyped ? `declare its type, as in INPUTS ARE ${start.text} (number_number)` : undefined;
    checker.report("TYPE_MISMATCH", start, `${start.text} is ${describeType(variable.type)}, not an array`, hint);
  }
  return { element: unknownType(), index: unknownType() };
}

export function checkIndex(checker: Checker, array: Name, node: Expression, { index }: ArrayParts): void {
  requireType(checker, checkOperand(checker, node), index, `an index of ${array.start.text}`);
}

export function checkElement(checker: Checker, { array, index }: Element): TypeVariable {
  const parts = bindArray(checker, array, "read");
  read(checker, array);
  checkIndex(checker, array, index, parts);
  return parts.element;
}

export function checkMethod(checker: Checker, node: Method): Result {
  const { array, method, args } = node;
  const rule = methodRule(node);
  const parts = bindArray(checker, array, method.key === "DELETE" ? "write" : "read");
  read(checker, array);
  for (const argument of args) {
    if (rule) checkIndex(checker, array, argument, parts);
    else checkOperand(checker, argument);
  }
  if (!rule) {
    reportMethod(checker, node);
    return "anything";
  }
  if (rule.gives === "nothing") write(checker, array);
  return rule.gives === "index" ? parts.index : rule.gives === "number" ? KNOWN.number : rule.gives;
}

function reportMethod(checker: Checker, { array, method, args }: Method): void {
  const rules = METHODS.get(method.key);
  if (!rules) {
    const nearest = method.key.startsWith("PREV") ? "PRIOR" : checker.speller.nearest(method.key, METHODS.keys());
    const hint = `the methods are ${formatList([...METHODS.keys()], "and")}`;
    checker.reportNearMiss("UNKNOWN_METHOD", method, `unknown array method ${method.text}`, nearest, hint);
    return;
  }
  const forms = rules.map(({ parameters }) => {
    return `${array.start.text}.${method.key}${parameters.length > 0 ? `(${parameters.join(", ")})` : ""}`;
  });
  const message = `${method.key} cannot take ${args.length} ${args.length === 1 ? "argument" : "arguments"}`;
  checker.report("WRONG_ARGUMENTS", method, message, `write ${formatList(forms, "or")}`);
}
