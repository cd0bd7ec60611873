import {
  type Action,
  type Assignment,
  type ChangeContexts,
  type If,
  type Name,
  type Return,
  type Statement,
  spanOf,
  unbracket,
  type While,
} from "../parser/syntax.js";
import { adviseOnElse, adviseOnIndent, adviseOnLoop, noteItemCopy, reportUnreachable } from "./advice.js";
import { bindArray, checkIndex } from "./arrays.js";
import { expandCallFormula } from "./calls.js";
import type { Checker } from "./checker.js";
import { bindContext, requireContexts } from "./contexts.js";
import { checkCondition, checkExpression, checkOperand, checkValue } from "./expressions.js";
import { type Branch, Ending, Paths } from "./flow.js";
import { conversionFix, conversionHint, requireType } from "./mismatch.js";
import { bind, markRead, nearestName, read, reportUnset, untypedInputHint, write } from "./names.js";
import { type ContextSymbol, KIND_NAMES, type VariableSymbol } from "./symbols.js";
import { describeType, unify } from "./types.js";

export function checkStatements(checker: Checker, statements: readonly Statement[]): void {
  let isReachable = checker.flow.ending === Ending.Open;
  for (let index = 0; index < statements.length; index++) {
    const statement = statements[index];
    if (isReachable && checker.flow.ending !== Ending.Open) {
      isReachable = false;
      reportUnreachable(checker, statement);
    }
    if (index > 0) adviseOnIndent(checker, statements[index - 1], statement);
    checkStatement(checker, statement);
  }
}

function checkStatement(checker: Checker, statement: Statement): void {
  switch (statement.kind) {
    case "assignment":
      checkAssignment(checker, statement);
      break;
    case "if":
      adviseOnElse(checker, statement);
      checkIf(checker, statement);
      break;
    case "block":
      checkStatements(checker, statement.body);
      break;
    case "return":
      checkReturn(checker, statement);
      break;
    case "while":
      checkWhile(checker, statement);
      break;
    case "exit":
      checkExit(checker, statement);
      break;
    case "action":
      checkAction(checker, statement);
      break;
    case "changeContexts":
      checkChangeContexts(checker, statement);
      break;
    case "needContext":
      requireContexts(checker, [bindContext(checker, statement.name, "declare").name], statement.name, "NEED_CONTEXT");
      break;
    case "callFormula": {
      const steps = expandCallFormula(statement);
      checker.expansions.set(statement, steps);
      for (const step of steps) checkStatement(checker, step);
    }
  }
}

function checkAssignment(checker: Checker, assignment: Assignment): void {
  const { target } = assignment;
  const value = unbracket(assignment.value);
  if (target.kind === "element") {
    const parts = bindArray(checker, target.array, "write");
    checkIndex(checker, target.array, target.index, parts);
    requireType(checker, checkOperand(checker, value), parts.element, `an element of ${target.start.text}`);
    write(checker, target.array);
    return;
  }
  const variable = bind(checker, target, "write");
  const type = checkValue(checker, value);
  if (write(checker, target, value) && !unify(variable.type, type)) {
    const message = `cannot assign ${describeType(type)} to ${variable.name}, which is ${describeType(variable.type)}`;
    const origin = `${variable.name} has had its type since line ${variable.at.line}`;
    const hints = [untypedInputHint(variable, type) ?? origin, conversionHint(checker, value, type, variable.type)];
    // When many assignments disagree with the first, it is the first that is wrong.
    if (checker.isFirstReport("TYPE_MISMATCH", message)) {
      checker.report(
        "TYPE_MISMATCH",
        spanOf(value),
        message,
        hints.filter(Boolean).join("\n"),
        conversionFix({ node: value, type }, variable.type),
      );
    }
  }
  noteItemCopy(checker, assignment);
}

function checkAction(checker: Checker, { action, start }: Action): void {
  const result = checkExpression(checker, action);
  if (result === "nothing" || result === "anything" || checker.summary.unparsedLines.has(start.line)) return;
  const checked = action.kind === "call" ? checker.checkedCalls.get(action) : undefined;
  const overload = (checked?.signature ?? checked?.candidates[0])?.overload;
  if (checked && result !== "condition" && (!overload || overload.service)) {
    checker.dialect.need(
      "r12",
      "a call as a statement",
      start,
      `assign its result: ignored = ${checker.quote(action)}`,
    );
    return;
  }
  const use = result === "condition" ? `IF ${checker.quote(action)} THEN …` : `result = ${checker.quote(action)}`;
  const hint = `write ${use}${start.startsLine ? "" : ", or put an operator before it"}`;
  checker.report("MISUSED_CALL", spanOf(action), "this changes nothing, and its result is not used", hint);
}

function checkIf(checker: Checker, { arms, otherwise }: If): void {
  const { flow } = checker;
  checkCondition(checker, arms[0].condition);
  const fork = flow.fork();
  const branches: Branch[] = [];
  checker.openBranches++;
  for (const [index, { condition, body }] of arms.entries()) {
    if (index > 0) checkCondition(checker, condition);
    const arm = flow.fork();
    checkStatement(checker, body);
    branches.push(flow.rewind(arm));
  }
  const laterConditions = flow.branch(fork);
  if (otherwise) checkStatement(checker, otherwise);
  branches.push(flow.rewind(fork));
  checker.openBranches--;
  flow.join(branches);
  flow.joinOptional(laterConditions);
}

function checkWhile(checker: Checker, statement: While): void {
  const { flow, loops } = checker;
  const loop = { canBeLeft: false };
  const before = { changes: checker.changes, references: checker.references.length, calls: checker.calls.length };
  checkCondition(checker, statement.condition);
  const references = checker.references.slice(before.references);
  const calls = checker.calls.slice(before.calls);
  const outerReads = checker.unsetReads;
  const fork = flow.fork();
  checker.unsetReads = [];
  checker.openBranches++;
  loops.push(loop);
  checkStatement(checker, statement.body);
  loops.pop();
  checker.openBranches--;
  flow.joinOptional(flow.rewind(fork));
  for (const name of checker.unsetReads) {
    if (loops.length > 0 && checker.variableOf(name)?.isSet.holdsOn === Paths.None) outerReads.push(name);
    else reportUnset(checker, name);
  }
  checker.unsetReads = outerReads;
  if (!loop.canBeLeft) adviseOnLoop(checker, statement, references, calls, before.changes);
}

function checkExit(checker: Checker, { start }: Statement): void {
  const loop = checker.loops.at(-1);
  if (loop) {
    loop.canBeLeft = true;
    checker.flow.end(Ending.Exited);
  } else if (!checker.summary.unparsedNames.has("LOOP")) {
    checker.report("EXIT_OUTSIDE_LOOP", start, "EXIT must be inside a WHILE loop", "to end the formula, write RETURN");
  }
}

function checkChangeContexts(checker: Checker, { changes, body }: ChangeContexts): void {
  const contexts = new Set<ContextSymbol>();
  for (const change of changes) {
    const context = bindContext(checker, change.start, "write");
    if (contexts.has(context)) checker.report("DUPLICATE_NAME", change.start, `${context.name} is changed twice here`);
    contexts.add(context);
    requireType(checker, checkOperand(checker, change.value), context.type, `the context ${context.name}`);
  }
  for (const context of contexts) context.openChanges++;
  checker.openContextBlocks++;
  checkStatement(checker, body);
  checker.openContextBlocks--;
  for (const context of contexts) context.openChanges--;
}

function checkReturn(checker: Checker, statement: Return): void {
  for (const name of statement.names) {
    const variable = bind(checker, name, "read");
    markRead(checker, variable);
    if (!variable.isOwn) read(checker, name);
    if (checker.outputs.has(name.start.key)) continue;
    checker.outputs.set(name.start.key, { at: name.start, variable });
    checkOutput(checker, name, variable);
  }
  checker.returns.push(statement);
  for (const loop of checker.loops) loop.canBeLeft = true;
  checker.flow.end(Ending.Returned);
}

function checkOutput(checker: Checker, { start }: Name, variable: VariableSymbol): void {
  const copyHint = `copy it to a local variable first: result = ${start.text}`;
  if (variable.kind === "input") checker.dialect.use("RETURN of an input", start, copyHint);
  else if (variable.kind !== "local") {
    const message = `RETURN takes the formula's own variables, but ${start.text} is ${KIND_NAMES[variable.kind]}`;
    checker.report(variable.inferred ? "ITEM_RETURNED" : "INVALID_RETURN", start, message, copyHint);
  } else if (!checker.assigned.has(start.key) && !variable.hasError && checker.parsedCleanly) {
    const message = `nothing sets ${start.text}, so it is never returned`;
    checker.reportNearMiss("OUTPUT_NEVER_SET", start, message, nearestName(checker, start.key));
  }
}
