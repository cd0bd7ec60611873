import { Op } from "../../../vm/shared/operations.js";
import { OVERLOADS } from "../../format/builtins/index.js";
import { isFetch } from "../load/lowered.js";
import type { Program } from "../load/program.js";
import { FormulaRequest, nameHandler, setInputHandler } from "./calls.js";
import { FunctionRequest } from "./functions.js";
import { ItemValueRequest } from "./items.js";
import type { Handler } from "./request.js";
import { contextHandler, logHandler, MessageRequest, systemDateHandler, TableRequest } from "./services.js";
import { storageHandler } from "./storage.js";
import { traceHandler } from "./tracing.js";

export function handlerFor(program: Program, index: number): Handler {
  const op = program.ops[index];
  if (op.purpose) return op.purpose === "name" ? nameHandler(op, program.ops[index + 1]) : traceHandler(program, index);
  if (isFetch(op.op)) return new ItemValueRequest(op);
  if (op.instruction.op === "CALL") return new FunctionRequest(program, op);
  if (op.op >= Op.StorageSet) return storageHandler(op);
  switch (op.op) {
    case Op.Table:
      return new TableRequest(op);
    case Op.Log:
      return logHandler(program, op);
    case Op.GetContext:
    case Op.ContextIsSet:
      return contextHandler(program, op);
    case Op.SetInput:
      return setInputHandler(op);
    case Op.Execute:
    case Op.IsExecutable:
      return new FormulaRequest(op);
    default:
      return OVERLOADS.get(op.instruction.a)?.service === "message" ? new MessageRequest(op) : systemDateHandler(op);
  }
}
