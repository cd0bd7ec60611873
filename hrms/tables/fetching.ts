// Items are plain functions over `Tables`, but a database or a file answers later. So a read that meets rows which are
// not here yet notes what it wants and gives up, and its formula pauses in the VM. All that was noted is then fetched,
// with one query for each table, and the reads are made again. Only the read is repeated, never the formula. A read
// changes nothing, and follows at most a few links, so a batch of any size takes a few rounds.

import type { Answer } from "../../runtime/host.js";
import type { Cell, Row } from "../sources.js";
import type { Layout } from "./layouts.js";
import { groupBy } from "./memory.js";
import type { Query } from "./query.js";
import type { Snapshot, Tables } from "./source.js";

/** Not an `Error`, whose stack trace would cost more than the read. */
export const NOT_HERE_YET = Symbol("not fetched yet");

/** Past this many keys, what was fetched is forgotten between batches. The snapshot would give the same again. */
const KEYS_KEPT = 200_000;

/** The answers to one kind of question, by key. */
class Answers<T> {
  readonly known = new Map<string, readonly T[] | Error>();
  private readonly wanted = new Set<string>();

  constructor(private readonly ask: (keys: string[]) => Promise<readonly (readonly T[] | Error)[]>) {}

  get(key: string): readonly T[] {
    const answer = this.known.get(key);
    if (answer instanceof Error) throw answer;
    if (answer) return answer;
    this.wanted.add(key);
    throw NOT_HERE_YET;
  }

  /** Gives the error, if the whole query fails. */
  async fetchWanted(): Promise<Error | undefined> {
    const keys = [...this.wanted].filter((key) => !this.known.has(key));
    this.wanted.clear();
    const answers = keys.length > 0 ? await this.ask(keys).catch(asError) : [];
    for (const [index, key] of keys.entries()) this.known.set(key, answers instanceof Error ? answers : answers[index]);
    return answers instanceof Error ? answers : undefined;
  }
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** What a read gives, once the rows that it needs are here. There is no promise if they already are. */
export function readFrom<T>(tables: Tables, read: () => T): Answer<T> {
  try {
    return read();
  } catch (thrown) {
    if (thrown !== NOT_HERE_YET) throw thrown;
    return (tables as PausingTables).whenHere(read);
  }
}

/** The rows of each key, by the table's first column. */
export async function rowsOfKeys(tables: Tables, table: Layout, keys: readonly string[]): Promise<(readonly Row[])[]> {
  const found = await readAll(tables, keys.length, (index) => tables.rows(table, table.required[0], keys[index]));
  for (const rows of found) if (rows instanceof Error) throw rows;
  return found as (readonly Row[])[];
}

/** What each of many reads gives or throws. Those that must wait share their rounds. */
export function readAll<T>(tables: Tables, count: number, read: (index: number) => T): Answer<(T | Error)[]> {
  const results = new Array<T | Error>(count);
  const mustWait = (index: number): boolean => {
    try {
      results[index] = read(index);
    } catch (thrown) {
      if (thrown === NOT_HERE_YET) return true;
      results[index] = asError(thrown);
    }
    return false;
  };
  let waiting = [...results.keys()];
  return readFrom(tables, () => {
    waiting = waiting.filter(mustWait);
    if (waiting.length > 0) throw NOT_HERE_YET;
    return results;
  });
}

/** Tables whose reads may throw `NOT_HERE_YET`. */
export abstract class PausingTables implements Tables {
  /** Why a whole table could not be read, if one could not: a lost connection, say, as against one bad row. */
  failure?: Error;
  private lastRound: Promise<void> = Promise.resolve();
  private hasRoundWaiting = false;
  protected readsWaiting = 0;

  abstract rows(table: Layout, column: string, key: string): readonly Row[];
  abstract query(query: Query, values: readonly Cell[]): readonly Cell[];
  protected abstract fetchWanted(): Promise<void>;

  /** Makes a read again after each round of fetching, until it has all its rows. */
  async whenHere<T>(read: () => T): Promise<T> {
    for (;;) {
      this.readsWaiting++;
      await this.nextRound();
      this.readsWaiting--;
      try {
        return read();
      } catch (thrown) {
        if (thrown !== NOT_HERE_YET) throw thrown;
      }
    }
  }

  /** Rounds take turns, and all who start to wait before one begins share it, and so its queries. */
  private nextRound(): Promise<void> {
    if (!this.hasRoundWaiting) {
      this.hasRoundWaiting = true;
      this.lastRound = this.lastRound.then(() => {
        this.hasRoundWaiting = false;
        return this.fetchWanted();
      });
    }
    return this.lastRound;
  }
}

/** The rows of a snapshot, fetched by key. */
export class FetchingTables extends PausingTables {
  private readonly byColumn = new Map<string, Answers<Row>>();
  private readonly byQuery = new Map<Query, Answers<Cell>>();

  constructor(private readonly snapshot: Snapshot) {
    super();
  }

  rows(table: Layout, column: string, key: string): readonly Row[] {
    const name = `${table.name}.${column}`;
    let answers = this.byColumn.get(name);
    if (!answers) {
      answers = new Answers(async (keys) => {
        const errors = new Map<Cell, Error>();
        const rows = await this.snapshot.fetch(table, column, keys, (row, error) => errors.set(row[column], error));
        const groups = groupBy(rows, column);
        return keys.map((wanted) => errors.get(wanted) ?? groups.get(wanted) ?? []);
      });
      this.byColumn.set(name, answers);
    }
    return answers.get(key);
  }

  query(query: Query, values: readonly Cell[]): readonly Cell[] {
    let answers = this.byQuery.get(query);
    if (!answers) {
      answers = new Answers((keys) =>
        this.snapshot.query(
          query,
          keys.map((key) => JSON.parse(key)),
        ),
      );
      this.byQuery.set(query, answers);
    }
    return answers.get(JSON.stringify(values));
  }

  async isEmpty(table: Layout, column: string): Promise<boolean> {
    return (await this.snapshot.lacks?.(table, column)) ?? false;
  }

  override whenHere<T>(read: () => T): Promise<T> {
    if (this.readsWaiting === 0 && this.allAnswers().reduce((keys, { known }) => keys + known.size, 0) > KEYS_KEPT)
      this.forget();
    return super.whenHere(read);
  }

  /** For a caller that goes through the people once, and has finished with those so far. */
  forget(): void {
    if (this.readsWaiting === 0) for (const { known } of this.allAnswers()) known.clear();
  }

  protected async fetchWanted(): Promise<void> {
    for (const answers of this.allAnswers()) this.failure = (await answers.fetchWanted()) ?? this.failure;
  }

  private allAnswers(): (Answers<Row> | Answers<Cell>)[] {
    return [...this.byColumn.values(), ...this.byQuery.values()];
  }
}
