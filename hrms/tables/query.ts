import type { ScalarType } from "../../runtime/format/types.js";

/** A user's SQL, cut where it names contexts, so that a driver can put its own kind of parameter there. */
export interface Query {
  readonly item: string;
  /** One more than there are parameters. */
  readonly pieces: readonly string[];
  readonly parameters: readonly { readonly context: string; readonly type: ScalarType }[];
}

/** Strings, quoted names, comments and `::` casts are matched so that a colon inside one is passed over. */
const TOKEN =
  /\bE'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|--[^\n]*|\/\*.*?\*\/|(\$\w*\$).*?\1|::|:(?<context>[a-z_]\w*)|(?<end>;)/gis;

/** Also tells whether anything but a comment follows a semicolon. */
export function splitQuery(sql: string): { pieces: string[]; contexts: string[]; isOneStatement: boolean } {
  const pieces: string[] = [];
  const contexts: string[] = [];
  let start = 0;
  let end = sql.length;
  for (const { 0: token, index, groups } of sql.matchAll(TOKEN)) {
    if (groups?.end) {
      end = index;
      break;
    }
    if (!groups?.context) continue;
    pieces.push(sql.slice(start, index));
    contexts.push(groups.context.toUpperCase());
    start = index + token.length;
  }
  pieces.push(sql.slice(start, end));
  return { pieces, contexts, isOneStatement: sql.slice(end).replace(/--[^\n]*|\/\*.*?\*\/|[;\s]/gs, "") === "" };
}
