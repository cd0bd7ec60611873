// The mistakes in sets, reports and payment files that show only when their formulas are compiled.

import { CompileError } from "../../compiler/compile.js";
import { checkRecord, type PaymentFile, RECORD_KINDS } from "../definitions/payment-files.js";
import { checkElements } from "../payroll/plan/elements.js";
import { type Problem, Problems, WorkspaceError } from "../problems.js";
import { formulaOf, usedFormula } from "../rules/runner.js";
import type { Workspace } from "../workspace/workspace.js";

/** Throws a `WorkspaceError`, or the `CompileError` of a formula. */
export function checkPaymentFile(workspace: Workspace, file: PaymentFile): void {
  const problems = new Problems();
  for (const layout of RECORD_KINDS.flatMap((kind) => file[kind] ?? [])) {
    for (const version of usedFormula(workspace, layout.formula).versions) checkRecord(layout, version, problems);
  }
  problems.throwAny();
}

/** Those of elements too. A user's formula that does not compile is passed over, since it is reported as a formula. */
export function checkUses(workspace: Workspace): Problem[] {
  const { sets, reports, paymentFiles } = workspace.model;
  const checks = [
    ...[...sets.values(), ...reports.values()].map((definition) => () => formulaOf(workspace, definition)),
    ...paymentFiles.values().map((file) => () => checkPaymentFile(workspace, file)),
  ];
  const problems = checks.flatMap((check) => {
    try {
      check();
    } catch (error) {
      if (error instanceof WorkspaceError) return error.problems;
      if (!(error instanceof CompileError)) throw error;
    }
    return [];
  });
  return [...checkElements(workspace).problems, ...problems];
}
