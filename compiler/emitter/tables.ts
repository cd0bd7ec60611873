import type { Code } from "../../runtime/format/code.js";
import type { Bytecode, Call, Constant, Variable as StoredVariable } from "../../runtime/format/formula.js";
import type { Context, Variable } from "../checker/symbols.js";
import { resolve, resolveScalar } from "../checker/types.js";

/** A list that holds one entry for each key. */
class Table<Key, Entry> {
  readonly entries: Entry[] = [];
  private readonly indexes = new Map<Key, number>();

  find(key: Key): number | undefined {
    return this.indexes.get(key);
  }

  add(key: Key, entry: Entry): number {
    this.indexes.set(key, this.entries.length);
    return this.entries.push(entry) - 1;
  }
}

/** The tables that operands index. Only what the code uses gets an entry. */
export class Tables {
  private readonly constants = new Table<string, Constant>();
  private readonly variables = new Table<Variable | string, StoredVariable>();
  private readonly contexts = new Table<Context, Bytecode["contexts"][number]>();
  private readonly calls = new Table<string, Call>();
  private readonly outputs = new Table<string, Bytecode["outputs"][number]>();
  private readonly returns = new Table<string, number[]>();

  constant({ type, value }: Constant): number {
    const key = `${type} ${value ?? ""}`;
    return this.constants.find(key) ?? this.constants.add(key, { type, value });
  }

  variable(variable: Variable): number {
    return this.variables.find(variable) ?? this.variables.add(variable, this.store(variable));
  }

  /** A local that no name refers to, for returning what is not the formula's own. */
  copyOf({ name, type }: Variable): number {
    return this.variables.find(name) ?? this.variables.add(name, { name, kind: "local", type: resolve(type) });
  }

  context(context: Context): number {
    const { name, type } = context;
    return this.contexts.find(context) ?? this.contexts.add(context, { name, type: resolveScalar(type) });
  }

  call(call: Call): number {
    let key = call.returns as string;
    for (const { type, mode, variable } of call.arguments)
      key += mode === "in" ? ` ${type}` : ` ${type},${mode},${variable}`;
    key += `:${call.name}`;
    return this.calls.find(key) ?? this.calls.add(key, call);
  }

  output(key: string, name: string, variable: number): number {
    return this.outputs.find(key) ?? this.outputs.add(key, { name, variable });
  }

  returnList(outputs: number[]): number {
    const key = String(outputs);
    return this.returns.find(key) ?? this.returns.add(key, outputs);
  }

  finish({ instructions, lineTable }: Code): Bytecode {
    return {
      instructions,
      lineTable,
      constants: this.constants.entries,
      variables: this.variables.entries,
      contexts: this.contexts.entries,
      calls: this.calls.entries,
      outputs: this.outputs.entries,
      returns: this.returns.entries,
    };
  }

  private store({ name, kind, type, default: fallback, elementDefault, definition }: Variable): StoredVariable {
    const stored: { -readonly [Key in keyof StoredVariable]: StoredVariable[Key] } = {
      name,
      kind,
      type: resolve(type),
    };
    if (fallback && kind !== "local") stored.default = this.constant(fallback);
    if (elementDefault) stored.elementDefault = this.constant(elementDefault);
    if (definition?.contexts) {
      const names = definition.contexts.map((context) => context.toUpperCase());
      stored.contexts = names.filter((context) => context !== "EFFECTIVE_DATE");
    }
    return stored;
  }
}
