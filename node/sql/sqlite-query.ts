// SQLite compares values as they happen to be stored: 101 is not '101', and '2026-01-31 00:00:00' comes after
// '2026-01-31'. No single way to bind a parameter suits every table, so each comparison that a user's query makes with
// a context is rewritten to match as the built-in tables do:
//
//   id = :ASSIGNMENT_ID           id IN (101, '101')               the key as an integer, text or bytes, by the index
//   since <= :EFFECTIVE_DATE      substr(since, 1, 10) <= '2026-01-31'  days, whatever time is stored with them
//   amount > :LIMIT               amount > CAST(9 AS NUMERIC)      numbers, even in a column of text
//
// This needs no grammar. Brackets and CASE … END nest; at each level, operands lie between keywords, commas and
// comparison operators. Anything else is left as it was written.

import type { Query } from "../../hrms/tables/query.js";

/** `key` is an integer in a context of text, which is equal to its stored forms but has no numeric order. */
export type ParameterKind = "date" | "number" | "key" | "text";

interface Term {
  readonly sql: string;
  /** The parameter that it is, in brackets or not. */
  readonly parameter?: number;
  /** Whether it is a date context, or `date(…)` of one. */
  readonly isDay?: boolean;
  /** Of a bracket: its operands and boundaries. */
  readonly inner?: readonly Term[];
}

const TOKEN =
  /\s+|--[^\n]*|\/\*.*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|\[[^\]]*\]|[\w$\x80-\uffff]+|->>?|<<|>>|[<>!=]=|<>|./gs;
const BOUNDARY =
  /^(,|[<>]|[<>!=]?=|<>|AND|OR|NOT|IS|IN|BETWEEN|LIKE|GLOB|REGEXP|MATCH|ISNULL|NOTNULL|SELECT|DISTINCT|ALL|AS|FROM|WHERE|ON|JOIN|LEFT|RIGHT|FULL|INNER|CROSS|NATURAL|GROUP|HAVING|WINDOW|ORDER|BY|ASC|DESC|NULLS|LIMIT|OFFSET|UNION|EXCEPT|INTERSECT|WHEN|THEN|ELSE)$/i;
const EQUALITY = /^(==?|!=|<>|IS|IS NOT)$/;
const NEGATION = /NOT|!=|<>/;
const ORDERING = /^([<>]=?|(NOT )?BETWEEN)$/;

/** The parameter at each index is `@pN` in its own type, and `@tN` as text. */
export function rewriteForSqlite({ pieces }: Query, kinds: readonly ParameterKind[]): string {
  const tokens = pieces.flatMap((piece, index): Term[] => {
    const terms = (piece.match(TOKEN) ?? []).map((sql) => ({ sql: /^(\s|--|\/\*)/.test(sql) ? " " : sql }));
    const parameter = index - 1;
    return index === 0 ? terms : [{ sql: `@p${parameter}`, parameter, isDay: kinds[parameter] === "date" }, ...terms];
  });
  return new Rewriter(tokens, kinds)
    .level()
    .map(({ sql }) => sql)
    .join(" ");
}

class Rewriter {
  private next = 0;

  constructor(
    private readonly tokens: readonly Term[],
    private readonly kinds: readonly ParameterKind[],
  ) {}

  /** Reads up to `closer`, and gives operands, which may be empty, with a boundary between each two. */
  level(closer?: string): Term[] {
    const terms: Term[] = [];
    let operand: Term[] = [];
    while (this.next < this.tokens.length) {
      const token = this.tokens[this.next++];
      const word = token.sql.toUpperCase();
      // After a table's name, a keyword such as `desc` is a column.
      if (operand.at(-1)?.sql === "." && /^\w/.test(word)) operand.push(token);
      else if (word === closer) break;
      else if (word === "(" || word === "CASE") operand.push(this.nested(word));
      else if (!BOUNDARY.test(word)) operand.push(token);
      else {
        const before = joined(operand);
        const pair = `${terms.at(-1)?.sql} ${word}`;
        if (before.sql === "" && /^(IS NOT|NOT (IN|BETWEEN))$/.test(pair)) terms[terms.length - 1] = { sql: pair };
        else terms.push(before, { sql: word });
        operand = [];
      }
    }
    terms.push(joined(operand));
    for (let at = 1; at < terms.length; at += 2) this.rewrite(terms, at);
    return terms;
  }

  private nested(opener: string): Term {
    const closer = opener === "(" ? ")" : "END";
    const inner = this.level(closer);
    if (opener === "CASE") this.expandCase(inner);
    const sql = `${opener} ${inner.map((term) => term.sql).join(" ")} ${closer}`;
    const { parameter, isDay } = inner.length === 1 ? inner[0] : ({} as Term);
    return opener === "(" ? { sql, parameter, isDay, inner } : { sql };
  }

  /** `CASE id WHEN :KEY` compares with no operator, so it becomes `CASE WHEN id = :KEY`. */
  private expandCase(terms: Term[]): void {
    const [subject] = terms;
    const places = [...terms.keys()].filter((at) => terms[at - 1]?.sql === "WHEN");
    const isPlain = terms[1]?.sql === "WHEN" && places.every((at) => terms[at + 1]?.sql === "THEN");
    if (subject.sql === "" || !isPlain || ![subject, ...places.map((at) => terms[at])].some(isContext)) return;
    for (const at of places) terms[at] = { sql: this.comparison(subject, "=", terms[at]).join(" ") };
    terms[0] = { sql: "" };
  }

  /** `(id, day) = (:KEY, :DAY)` compares each pair. */
  private compareRows(left: readonly Term[], operator: string, right: readonly Term[]): string {
    const isOrdering = ORDERING.test(operator);
    const ofPair = isOrdering ? operator : operator.startsWith("IS") ? "IS" : "=";
    const pairs = left.map((term, index) => this.comparison(term, ofPair, right[index]));
    if (isOrdering) return `(${pairs.map(([term]) => term)}) ${operator} (${pairs.map(([, , term]) => term)})`;
    return `${NEGATION.test(operator) ? "NOT " : ""}(${pairs.map((pair) => pair.join(" ")).join(" AND ")})`;
  }

  private comparison(left: Term, operator: string, right: Term): string[] {
    const terms = [left, { sql: operator }, right];
    this.rewrite(terms, 1);
    return terms.map(({ sql }) => sql);
  }

  /** Rewrites the comparison, if it is one, whose operator is at this place. */
  private rewrite(terms: Term[], at: number): void {
    const [left, { sql: operator }, right] = terms.slice(at - 1, at + 2);
    // An operand is missing where a column is named as a keyword is.
    if (left.sql === "" || right.sql === "") return;
    const isIn = operator === "IN" || operator === "NOT IN";
    const list = isIn ? listIn(right) : [];
    const places =
      operator.endsWith("BETWEEN") && terms[at + 2]?.sql === "AND" ? [at - 1, at + 1, at + 3] : [at - 1, at + 1];
    const not = NEGATION.test(operator) ? "NOT " : "";
    const replace = (sql: string) => terms.splice(at - 1, 3, { sql }, { sql: "" }, { sql: "" });

    if (isIn) {
      if (list.some(({ isDay }) => isDay)) terms[at - 1] = asDay(left);
      else if (left.isDay && list.length > 0)
        terms[at + 1] = { sql: `(${list.map((term) => (term.sql === "," ? "," : asDay(term).sql)).join(" ")})` };
      else if (left.isDay)
        terms[at + 1] = { sql: `(WITH days(day) AS ${right.sql} SELECT substr(day, 1, 10) FROM days)` };
      else if (this.isKey(left))
        replace(
          `${not}(${this.forms(left)
            .map((form) => `${form} IN ${right.sql}`)
            .join(" OR ")})`,
        );
      else if (list.length > 0) terms[at + 1] = { sql: `(${list.map((term) => this.forms(term)).join(" ")})` };
    } else if (!EQUALITY.test(operator) && !ORDERING.test(operator)) return;
    else if (places.length === 2 && areRowsWithContext(left, right))
      replace(this.compareRows(membersOf(left), operator, membersOf(right)));
    else if (places.some((place) => terms[place].isDay)) for (const place of places) terms[place] = asDay(terms[place]);
    else if (ORDERING.test(operator)) for (const place of places) terms[place] = this.asNumber(terms[place]);
    else if (this.isKey(left) || this.isKey(right)) {
      const [key, other] = this.isKey(right) ? [right, left] : [left, right];
      const test = `${other.sql} IN (${this.forms(key)})`;
      // IS never gives null.
      replace(`${not}(${operator.startsWith("IS") ? `coalesce(${test}, 0)` : test})`);
    }
  }

  private isKey({ parameter = -1 }: Term): boolean {
    return parameter >= 0 && this.kinds[parameter] !== "date";
  }

  /** The ways in which a value may be stored. The plus keeps the cast from converting what it is compared with. */
  private forms(term: Term): string[] {
    if (!this.isKey(term)) return [term.sql];
    const text = `@t${term.parameter}`;
    const forms = [text, `+CAST(${text} AS BLOB)`];
    return this.kinds[term.parameter ?? -1] === "text" ? forms : [`+CAST(${text} AS NUMERIC)`, ...forms];
  }

  private asNumber(term: Term): Term {
    return this.kinds[term.parameter ?? -1] === "number" ? { sql: `CAST(${term.sql} AS NUMERIC)` } : term;
  }
}

function joined(tokens: readonly Term[]): Term {
  const terms = tokens.filter(({ sql }) => sql !== " ");
  if (terms.length === 1) return terms[0];
  const isDay = terms.length === 2 && /^date$/i.test(terms[0].sql) && terms[1].inner?.[0].isDay;
  return {
    sql: tokens
      .map(({ sql }) => sql)
      .join("")
      .trim(),
    isDay,
  };
}

function isContext({ parameter, isDay }: Term): boolean {
  return parameter !== undefined || isDay === true;
}

/** What a bracket holds, with the commas, if that is a plain list. */
function listIn({ inner = [] }: Term): readonly Term[] {
  return inner.every((term, index) => index % 2 === 0 || term.sql === ",") ? inner : [];
}

function membersOf(row: Term): Term[] {
  return listIn(row).filter((_, index) => index % 2 === 0);
}

function areRowsWithContext(left: Term, right: Term): boolean {
  const [lefts, rights] = [membersOf(left), membersOf(right)];
  return lefts.length > 1 && lefts.length === rights.length && [...lefts, ...rights].some(isContext);
}

function asDay(term: Term): Term {
  return term.isDay || term.sql === "" ? term : { sql: `substr(${term.sql}, 1, 10)` };
}
