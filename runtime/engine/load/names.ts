import { Name } from "../../../vm/shared/records.js";
import { TYPES, type Type } from "../../format/types.js";

/** The very string that V8 uses for this key, which it finds in an object sooner than an equal one. */
export function asKey(name: string): string {
  return Object.keys({ [name]: true })[0];
}

/** The numbers by which one engine's VM knows names. All are given in upper case. */
export class Names {
  private readonly numbers = new Map<string, number>();
  private readonly spellings = [""];

  constructor() {
    for (const name of ["EFFECTIVE_DATE", "DATE_EARNED", ...TYPES]) this.numberOf(name.toUpperCase());
  }

  numberOf(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) {
      number = this.spellings.push(asKey(name)) - 1;
      this.numbers.set(name, number);
    }
    return number;
  }

  /** Adds nothing. */
  find(name: string): number {
    return this.numbers.get(name) ?? Name.None;
  }

  ofType(type: Type): number {
    return this.numberOf(type.toUpperCase());
  }

  spellingOf(number: number): string {
    return this.spellings[number];
  }
}
