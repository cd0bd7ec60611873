import { LanguageGenerator } from "./language-generator.js";
import { PayGenerator } from "./pay-generator.js";
import { PayslipGenerator } from "./payslip-generator.js";

/** Each makes a list of well-typed formulas. The first is the one to run, and each may call those after it. */
export const PROGRAMS = {
  pay: (random) => [new PayGenerator(random, "PAY").formula()],
  payslip: (random) => [new PayslipGenerator(random, "PAYSLIP").formula()],
  calls(random) {
    const traits = { hasItems: random.chance(0.5), hasTables: random.chance(0.3) };
    const names = ["TAX", "LEVY"].slice(random.pick([0, 1, 1]));
    const callees = names.map((name) => new PayslipGenerator(random, name, traits).formula());
    return [new PayslipGenerator(random, "PAYSLIP", { ...traits, callees }).formula(), ...callees];
  },
  language(random) {
    const program = [];
    for (const name of ["INNER", "MIDDLE", "OUTER"].slice(random.pick([0, 1, 2, 2]))) {
      program.unshift(new LanguageGenerator(random, name, [...program]).formula());
    }
    return program;
  },
};
