// Every usual type of key finds its own rows and no others, in each source, for built-in items and for a query's.

import assert from "node:assert/strict";

// In each list, one key starts as another does, or is the same once it has been through a double.
const KINDS = {
  short: ["1", "101", "1010"],
  long: ["9223372036854775807", "9223372036854775806", "1234567890123456789"],
  longer: ["9223372036854775808", "12345678901234567890123456789", "12345678901234567890123456788"],
  codes: ["E1", "E10", "e1", "7", "007", "Ünï 1"],
  uuids: ["a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a12"],
};
const ALL = Object.keys(KINDS);

/** For each source, the kinds of key that each type of column can hold. */
const TYPES = {
  CSV: { text: ALL },
  SQLite: {
    integer: ["short", "long"],
    numeric: ["short", "long"],
    real: ["short"],
    text: ALL,
    "varchar(40)": ALL,
    "/* untyped */": ALL,
  },
  PostgreSQL: {
    smallint: ["short"],
    integer: ["short"],
    bigint: ["short", "long"],
    numeric: ["short", "long", "longer"],
    "numeric(32, 2)": ["short", "long", "longer"],
    "double precision": ["short"],
    text: ALL,
    "varchar(40)": ALL,
    "char(6)": ["short", "codes"],
    uuid: ["uuids"],
    whole_id: ["short", "long"],
    nested_id: ["short", "long"],
    padded_id: ["short", "codes"],
  },
};
const DOMAINS = `CREATE DOMAIN whole_id AS bigint CHECK (VALUE > 0); CREATE DOMAIN nested_id AS whole_id;
  CREATE DOMAIN padded_id AS char(6) NOT NULL;`;
const LOAN = 'items: { LOAN: { type: number, query: "SELECT owed FROM loans WHERE assignment_id = :ASSIGNMENT_ID" } }';

async function placeWith(source, type, keys) {
  if (source.name === "CSV") {
    return source.create("", {
      assignments: keys.map((key, at) => ({ assignment_id: key, person_id: key, salary: at })),
      people: keys.map((key, at) => ({ person_id: key, last_name: `P${at}` })),
    });
  }
  const place = await source.create(LOAN, {});
  const rows = (cells) => keys.map((key, at) => `('${key}', ${cells(key, at)})`);
  await place.sql(`${source.name === "PostgreSQL" ? DOMAINS : ""}
    CREATE TABLE assignments (assignment_id ${type}, person_id ${type}, salary integer);
    CREATE TABLE people (person_id ${type}, last_name text); CREATE TABLE loans (assignment_id ${type}, owed integer);
    INSERT INTO assignments VALUES ${rows((key, at) => `'${key}', ${at}`)};
    INSERT INTO people VALUES ${rows((_, at) => `'P${at}'`)}; INSERT INTO loans VALUES ${rows((_, at) => at)}`);
  return place;
}

export function addKeyTests(test, source, connected) {
  for (const [type, kinds] of Object.entries(TYPES[source.name])) {
    test(`${source.name}: a key in a column of ${type} finds its own rows`, async () => {
      const keys = kinds.flatMap((kind) => KINDS[kind]);
      const loan = source.name === "CSV" ? "asg_salary" : "loan";
      const formula = `x = TO_TEXT(asg_salary) + per_last_name + '/' + TO_TEXT(${loan}) RETURN x`;
      const result = await connected(await placeWith(source, type, keys), ({ batch }) => batch(formula, keys));
      assert.deepEqual(result.errors, []);
      assert.deepEqual(
        result.column("x"),
        keys.map((_, at) => `${at}P${at}/${at}`),
      );
    });
  }
}
