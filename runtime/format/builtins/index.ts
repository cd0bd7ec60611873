import type { Builtin, Overload } from "./builtin.js";
import { CONVERSION_BUILTINS } from "./conversion.js";
import { DATE_BUILTINS } from "./date.js";
import { NUMBER_BUILTINS } from "./number.js";
import { CALL_BUILTINS, HOST_BUILTINS, STORAGE_BUILTINS } from "./services.js";
import { TEXT_BUILTINS } from "./text.js";

/** Every built-in, under the heading that the reference page gives it. */
export const BUILTIN_GROUPS: Readonly<Record<string, readonly Builtin[]>> = {
  Numbers: NUMBER_BUILTINS,
  Text: TEXT_BUILTINS,
  Dates: DATE_BUILTINS,
  Conversion: CONVERSION_BUILTINS,
  "Host data and the log": HOST_BUILTINS,
  "Named values and working storage": STORAGE_BUILTINS,
  "Calling formulas": CALL_BUILTINS,
};

export const BUILTINS: readonly Builtin[] = Object.values(BUILTIN_GROUPS).flat();

/** Each overload by its id, with the usual name of the first built-in that has it. */
export const OVERLOADS = new Map<number, Overload & { readonly name: string }>();
for (const { names, overloads } of BUILTINS) {
  for (const overload of overloads) {
    if (!OVERLOADS.has(overload.id)) OVERLOADS.set(overload.id, { ...overload, name: names[0] });
  }
}
