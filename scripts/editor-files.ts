// What an editor needs as data, made from the language's own tables: a TextMate grammar and snippets.

import { writeSkeleton } from "../authoring/editor/skeleton.js";
import { METHODS } from "../compiler/checker/arrays.js";
import { SYSTEM_DATES } from "../compiler/checker/names.js";
import { BUILTIN_SIGNATURES } from "../compiler/checker/signatures.js";
import { findOracleType, ORACLE_TYPE_NAMES, type OracleType } from "../compiler/formula-types/formula-types.js";
import { OPERATORS } from "../compiler/lexer/rules.js";
import { EMPTY_ARRAYS, FUSION_WORDS, KEYWORDS, TYPE_WORDS } from "../compiler/lexer/tokens.js";

const LETTER = "[\\p{L}\\p{M}\\p{N}_]";

function anyOf(words: Iterable<string>): string {
  return `(?<!${LETTER})(?i:${[...words].join("|")})(?!${LETTER})`;
}

/** Fusion's words may be names too. This goes by what stands round them, and the language server's colours settle it. */
export function grammar(): object {
  const elsewhere = [METHODS, TYPE_WORDS, EMPTY_ARRAYS];
  const fusionWords = [...FUSION_WORDS].filter((word) => !elsewhere.some((words) => words.has(word)));
  const operators = [...OPERATORS.keys()]
    .filter((sign) => !"()[],.".includes(sign))
    .sort((a, b) => b.length - a.length);
  const rules = {
    "comment.block": { begin: "/\\*", end: "\\*/" },
    "comment.line.number-sign": { match: "#.*" },
    "string.quoted.single": {
      begin: "'",
      end: "'(?!')",
      patterns: [{ name: "constant.character.escape", match: "''" }],
    },
    "string.quoted.other": { begin: "[‘’′]", end: "[‘’′']" },
    "variable.other.quoted": { match: '"[^"]*"' },
    "storage.type": { match: `(?<=\\()\\s*${anyOf(TYPE_WORDS.keys())}(?=\\s*\\))` },
    "support.function.method": { match: `(?<=\\.)${anyOf(METHODS.keys())}` },
    "keyword.control": { match: `${anyOf(KEYWORDS)}|${anyOf(fusionWords)}(?!\\s*=)` },
    "constant.language": { match: anyOf([...EMPTY_ARRAYS.keys(), ...SYSTEM_DATES]) },
    "support.function": { match: `${anyOf(BUILTIN_SIGNATURES.keys())}(?=\\s*\\()` },
    "entity.name.function": { match: `[\\p{L}_]${LETTER}*(?=\\()` },
    "variable.other": { match: `[\\p{L}_]${LETTER}*` },
    "constant.numeric": { match: "\\d+\\.?\\d*|\\.\\d+" },
    "keyword.operator": { match: operators.map((sign) => sign.replace(/[+*|]/g, "\\$&")).join("|") },
  };
  const patterns = Object.entries(rules).map(([scope, rule]) => ({ name: `${scope}.fastformula`, ...rule }));
  return { name: "FastFormula", scopeName: "source.fastformula", patterns };
}

/** A skeleton for each of Oracle's formula types, named after the file. */
export function snippets(): object {
  const skeletons = ORACLE_TYPE_NAMES.map((name) => {
    const text = writeSkeleton(findOracleType(name) as OracleType, "\0").replace(/[$\\]/g, "\\$&");
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is a snippet's placeholder
    const body = text.replace("\0", "${1:${TM_FILENAME_BASE/(.*)/${1:/upcase}/}}").split("\n");
    return [name, { prefix: `formula ${name}`, description: "A new formula of this type", isFileTemplate: true, body }];
  });
  return Object.fromEntries(skeletons);
}
