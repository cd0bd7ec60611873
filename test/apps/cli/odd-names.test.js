// Names that every JavaScript object has.

import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

const folder = scratch({
  "f.ff": `INPUTS ARE "__proto__", constructor
    toString = "__proto__" + constructor + valueOf + GET_CONTEXT(hasOwnProperty, 0)
    RETURN toString, "__proto__"`,
  "rows.csv": "__proto__,constructor,valueOf,hasOwnProperty,prototype\n1,2,4,8,x\n",
  "host.ff": `a = TO_NUM(GET_TABLE_VALUE('__proto__', 'constructor', 'toString'))
    b = TO_NUM(GET_LOOKUP_MEANING('constructor', '__proto__'))
    CALL_FORMULA('constructor', c < '__proto__' DEFAULT 0)
    total = a + b + c + valueOf(1) + "__proto__"['constructor']
    RETURN total`,
  "host.yaml": `
    tables: { __proto__: { constructor: { toString: 1 } } }
    lookups: { constructor: { __proto__: 2 } }
    formulas: { constructor: { __proto__: 4 } }
    functions: { valueOf: 8 }
    items: { __proto__: { constructor: 16 } }`,
});

test("they are inputs, items, contexts and outputs", () => {
  const { stdout } = fastformula("run f.ff __proto__=1 constructor=2 valueOf=4 hasOwnProperty=8 --json", folder);
  assert.equal(stdout, '{\n  "toString": "15",\n  "__proto__": "1"\n}\n');
});

test("they are columns", () => {
  assert.equal(
    fastformula("run f.ff --input rows.csv", folder).stdout,
    "input___proto__,constructor,valueOf,hasOwnProperty,prototype,toString,__proto__,error\n1,2,4,8,x,15,1,\n",
  );
});

test("they are tables, lookups, formulas, functions and indexes, and are missing when nobody gives them", () => {
  assert.equal(fastformula("run host.ff --data host.yaml", folder).stdout, "total = 31\n");
  assert.match(fastformula("run host.ff", folder).stderr, /NO_DATA_FOUND.*tables:\s+__proto__:\s+constructor:/s);
  assert.match(fastformula("run f.ff constructor=2", folder).stderr, /UNINITIALIZED_VARIABLE.*__proto__=…/s);
});

test.run();
