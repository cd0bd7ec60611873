// The mistakes of form in a test file or a data file that is being edited.

import { readScenario } from "../../authoring/scenario/read-scenario.js";
import { readTests } from "../../authoring/testing/read-tests.js";
import { parseDocument } from "../../authoring/text/document.js";
import { FileError } from "../../authoring/text/errors.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";

/** Reading stops at the first. A file of any other name has none. */
export function checkDataFile(file: string, text: string): Diagnostic[] {
  const kind = /(?:^|[\\/.])(test|data)\.(?:ya?ml|json)$/i.exec(file)?.[1].toLowerCase();
  try {
    if (kind) (kind === "test" ? readTests : readScenario)(parseDocument(text, file));
    return [];
  } catch (error) {
    if (error instanceof FileError) return [diagnosticOf(error)];
    throw error;
  }
}

export function diagnosticOf({ place: { line = 1, column = 1 }, reason, hint }: FileError): Diagnostic {
  return { severity: "error", code: "FILE_ERROR", message: reason, hint, line, column, length: 1 };
}
