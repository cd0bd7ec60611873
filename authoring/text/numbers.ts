// Numbers as people and spreadsheets spell them.

export type DecimalMark = "point" | "comma";

/** What a spelling means under each convention that it fits, in plain form, such as `-1234.50`. */
export type NumberReadings = { readonly [mark in DecimalMark]?: string };

const CURRENCY = /^([-+(]?)\s?(?:\p{Sc}|GBP|EUR|USD|CHF)\s*|\s?(?:\p{Sc}|GBP|EUR|USD|CHF)(?=[-)]?$)/u;
const SIGNED = /^(?:\((.+)\)|-(.+)|(.+)-|\+?(.+))$/;
/** An accounting format shows zero as a dash after the currency. A dash alone may as well mean that nothing is known. */
const ACCOUNTING_ZERO = /^(?:(?:\p{Sc}|GBP|EUR|USD|CHF)\s*[-–—−]|[-–—−]\s*(?:\p{Sc}|GBP|EUR|USD|CHF))$/u;
const LONGEST_SPELLING = 400;

/** Groups are of three digits, or of two and then three as in India. Spaces and apostrophes group under either mark. */
function grammar(mark: string, group: string): RegExp {
  const whole = `\\d*|[1-9]\\d{0,2}(?:${group}\\d{3})+|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}|[1-9]\\d{0,2}(?:[\\s'’]\\d{3})+`;
  return new RegExp(`^(${whole})(?:${mark}(\\d*))?(e[+-]?\\d+)?$`, "i");
}

const POINT = grammar("\\.", ",");
const COMMA = grammar(",", "\\.");

export function readNumber(spelling: string): NumberReadings {
  if (spelling.length > LONGEST_SPELLING) return {};
  if (ACCOUNTING_ZERO.test(spelling.trim())) return { point: "0", comma: "0" };
  const bare = spelling.trim().replace(/[−–]/g, "-").replace(CURRENCY, "$1");
  const [, bracketed, leading, trailing, positive] = SIGNED.exec(bare) ?? [];
  const body = (bracketed ?? leading ?? trailing ?? positive ?? "").trim();
  const under = (pattern: RegExp): string | undefined => {
    const [, whole = "", fraction = "", exponent = ""] = pattern.exec(body) ?? [];
    if (whole + fraction === "") return undefined;
    return `${positive ? "" : "-"}${whole.replace(/\D/g, "") || "0"}${fraction && `.${fraction}`}${exponent}`;
  };
  return { point: under(POINT), comma: under(COMMA) };
}
