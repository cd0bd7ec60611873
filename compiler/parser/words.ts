import { type ArrayType, isArrayType, TYPES, type Type } from "../../runtime/format/types.js";

export const TYPE_WORDS = new Map<string, Type>(TYPES.map((type) => [type.toUpperCase(), type]));

export const EMPTY_ARRAYS = new Map<string, ArrayType>(
  TYPES.filter(isArrayType).map((type) => [`EMPTY_${type.toUpperCase()}`, type]),
);

/** Those that begin a statement when a bracket follows. */
export const STATEMENT_WORDS = new Set([
  "CALL_FORMULA",
  "CHANGE_CONTEXTS",
  "NEED_CONTEXT",
  "SET_INPUT",
  "WSA_DELETE",
  "WSA_SET",
]);

/** Reserved by Fusion alone, and ordinary names wherever that reading parses. */
export const FUSION_WORDS = new Set([
  ...TYPE_WORDS.keys(),
  ...EMPTY_ARRAYS.keys(),
  ...STATEMENT_WORDS,
  ...["CONTEXT_IS_SET", "DEFAULT_DATA_VALUE", "EXIT", "GET_CONTEXT", "LIKE", "LOOP", "WHILE"],
  ...["COUNT", "DELETE", "EXISTS", "FIRST", "LAST", "NEXT", "PRIOR"],
  ...["GET_OUTPUT", "IS_EXECUTABLE", "WSA_EXISTS", "WSA_GET"],
]);

export const WORD_COMPARATORS = new Set(["LIKE", "NOTLIKE", "IN", "BETWEEN"]);

export const ELSE_IF_WORDS = new Set(["ELSIF", "ELSEIF", "ELIF"]);
