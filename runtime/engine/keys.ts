// Sets the properties of outputs and contexts, whose names are known only at run time. V8 learns what each assignment
// in the source is used for, and one that sees a single name is four times as fast as one that sees many. So the first
// names that a process uses get an assignment each, and the rest share one.

/** A property's name, and which of the assignments in `setKey` is its own. */
export interface Key {
  readonly name: string;
  readonly place: number;
}

const SHARED = -1;
const KEYS_REMEMBERED = 256;

/** The very string that V8 uses for this key, which it finds in an object sooner than an equal one. */
export function asKey(name: string): string {
  return Object.keys({ [name]: true })[0];
}

function keysBetween(first: number, end: number): (name: string) => Key {
  const keys = new Map<string, Key>();
  return (name) => {
    const hasPlace = first + keys.size < end && name !== "__proto__";
    const key = keys.get(name) ?? { name: asKey(name), place: hasPlace ? first + keys.size : SHARED };
    if (hasPlace) keys.set(name, key);
    return key;
  };
}

export const contextKey = keysBetween(0, 12);
export const outputKey = keysBetween(12, 32);

// biome-ignore format: a table
export function setKey<T>(target: Record<string, T>, { name, place }: Key, value: T): void {
  switch (place) {
    case 0: target[name] = value; return;   case 1: target[name] = value; return;
    case 2: target[name] = value; return;   case 3: target[name] = value; return;
    case 4: target[name] = value; return;   case 5: target[name] = value; return;
    case 6: target[name] = value; return;   case 7: target[name] = value; return;
    case 8: target[name] = value; return;   case 9: target[name] = value; return;
    case 10: target[name] = value; return;  case 11: target[name] = value; return;
    case 12: target[name] = value; return;  case 13: target[name] = value; return;
    case 14: target[name] = value; return;  case 15: target[name] = value; return;
    case 16: target[name] = value; return;  case 17: target[name] = value; return;
    case 18: target[name] = value; return;  case 19: target[name] = value; return;
    case 20: target[name] = value; return;  case 21: target[name] = value; return;
    case 22: target[name] = value; return;  case 23: target[name] = value; return;
    case 24: target[name] = value; return;  case 25: target[name] = value; return;
    case 26: target[name] = value; return;  case 27: target[name] = value; return;
    case 28: target[name] = value; return;  case 29: target[name] = value; return;
    case 30: target[name] = value; return;  case 31: target[name] = value; return;
    default: setOwn(target, name, value);
  }
}

/** Sets a property even if its name is `__proto__`. */
export function setOwn<T>(target: Record<string, T>, name: string, value: T): void {
  if (name !== "__proto__") target[name] = value;
  else Object.defineProperty(target, name, { value, enumerable: true, writable: true, configurable: true });
}

/** What each key of an object stands for. Callers tend to give the same keys in the same order, so that is remembered. */
export class RecentKeys<T> {
  private readonly keys: string[] = [];
  private readonly found: T[] = [];

  constructor(private readonly lookUp: (key: string) => T) {}

  find(key: string, position: number): T {
    if (position < this.keys.length && this.keys[position] === key) return this.found[position];
    const found = this.lookUp(key);
    if (position <= this.keys.length && position < KEYS_REMEMBERED) {
      this.keys[position] = key;
      this.found[position] = found;
    }
    return found;
  }
}
