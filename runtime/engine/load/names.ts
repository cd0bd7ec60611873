import { Name } from "../../../vm/shared/records.js";
import { TYPES, type Type } from "../../format/types.js";
import { asKey, contextKey, type Key, RecentKeys } from "../keys.js";

/** The numbers by which one engine's VM knows names. All are given in upper case. */
export class Names {
  private readonly numbers = new Map<string, number>();
  private readonly spellings = [""];
  private readonly contextKeys: (Key | undefined)[] = [];
  readonly recent = new RecentKeys((name) => this.numberOf(name));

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

  contextKeyOf(number: number): Key {
    this.contextKeys[number] ??= contextKey(this.spellings[number]);
    return this.contextKeys[number];
  }
}
