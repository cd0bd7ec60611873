// Items are plain functions over `Tables`, and a database answers later. So a read that meets rows which are not here
// yet notes their key and gives up. All the noted keys are fetched, with one query for each table, and the reads start
// again. A read changes nothing, and follows at most a few links, so a batch of any size takes a few rounds.

import type { Cell, Row } from "../sources.js";
import type { Layout } from "./layouts.js";
import { groupBy } from "./memory.js";
import type { Query } from "./query.js";
import type { Snapshot, Tables } from "./source.js";

/** Not an `Error`, whose stack trace would cost more than the read. */
const NOT_HERE_YET = Symbol("not fetched yet");

/** Past this many keys, what was fetched is forgotten between batches. The snapshot would give the same again. */
const KEYS_KEPT = 200_000;

/** The answers to one kind of question, by key. */
class Answers<T> {
  readonly known = new Map<string, readonly T[] | Error>();
  failure?: Error;
  private readonly wanted = new Set<string>();

  constructor(private readonly ask: (keys: string[]) => Promise<readonly (readonly T[] | Error)[]>) {}

  get(key: string): readonly T[] {
    const answer = this.known.get(key);
    if (answer instanceof Error) throw answer;
    if (answer) return answer;
    this.wanted.add(key);
    throw NOT_HERE_YET;
  }

  async fetchWanted(): Promise<void> {
    const keys = [...this.wanted].filter((key) => !this.known.has(key));
    this.wanted.clear();
    if (keys.length === 0) return;
    const answers = await this.ask(keys).catch((error) => {
      this.failure = asError(error);
      return keys.map(() => asError(error));
    });
    for (const [index, key] of keys.entries()) this.known.set(key, answers[index]);
  }
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** The rows of each key, by the table's first column, whether they are at hand or must be fetched. */
export async function rowsOfKeys(tables: Tables, table: Layout, keys: readonly string[]): Promise<(readonly Row[])[]> {
  const read = (index: number) => tables.rows(table, table.required[0], keys[index]);
  if (!(tables instanceof FetchingTables)) return keys.map((_, index) => read(index));
  return (await tables.settle(keys.length, read)).map((rows) => {
    if (rows instanceof Error) throw rows;
    return rows;
  });
}

export class FetchingTables implements Tables {
  private readonly byColumn = new Map<string, Answers<Row>>();
  private readonly byQuery = new Map<Query, Answers<Cell>>();
  private lastRound: Promise<void> = Promise.resolve();
  private hasRoundWaiting = false;
  private batchesWaiting = 0;

  constructor(private readonly snapshot: Snapshot) {}

  /** Why a whole query failed, if one has: a lost connection, say, as against one bad row. */
  get failure(): Error | undefined {
    return this.allAnswers().find(({ failure }) => failure)?.failure;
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

  /** What each read gives or throws, once the rows that it needs are here. There is no promise if they already are. */
  settle<T>(count: number, read: (index: number) => T): (T | Error)[] | Promise<(T | Error)[]> {
    if (this.batchesWaiting === 0) this.forgetIfFull();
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
    const waiting = [...results.keys()].filter(mustWait);
    return waiting.length === 0 ? results : this.retry(waiting, mustWait).then(() => results);
  }

  /** For a caller that goes through the people once, and has finished with those so far. */
  forget(): void {
    if (this.batchesWaiting === 0) for (const { known } of this.allAnswers()) known.clear();
  }

  private async retry(waiting: number[], mustWait: (index: number) => boolean): Promise<void> {
    this.batchesWaiting++;
    while (waiting.length > 0) {
      await this.joinNextRound();
      waiting = waiting.filter(mustWait);
    }
    this.batchesWaiting--;
  }

  /** Rounds take turns, and all who start to wait before one begins share it, and so its queries. */
  private joinNextRound(): Promise<void> {
    if (!this.hasRoundWaiting) {
      this.hasRoundWaiting = true;
      this.lastRound = this.lastRound.then(async () => {
        this.hasRoundWaiting = false;
        for (const answers of this.allAnswers()) await answers.fetchWanted();
      });
    }
    return this.lastRound;
  }

  private allAnswers(): (Answers<Row> | Answers<Cell>)[] {
    return [...this.byColumn.values(), ...this.byQuery.values()];
  }

  private forgetIfFull(): void {
    const all = this.allAnswers();
    if (all.reduce((keys, { known }) => keys + known.size, 0) > KEYS_KEPT) for (const { known } of all) known.clear();
  }
}
