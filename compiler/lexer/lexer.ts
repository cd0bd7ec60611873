// Turns moo's matches into tokens. Whatever was pasted from a document or brought from SQL is reported here and
// replaced by what it stands for, so that the parser sees one spelling of everything.

import type moo from "moo";
import { excerpt, formatCount, type Reporter, type Span } from "../diagnostics/reporter.js";
import { MAX_TOKENS } from "../limits.js";
import { createScanner, FOREIGN_OPERATORS, NAME, OPERATORS } from "./rules.js";
import { type Comment, KEYWORDS, type Token, type TokenKind } from "./tokens.js";

export interface Lexed {
  /** The last is `end`. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Comment[];
  /** The offsets of the texts that span lines, any of which may really have lost its closing quote. */
  readonly longTexts: readonly number[];
  /** The unquoted names that have a letter beyond A to Z. */
  readonly otherScripts: readonly Span[];
}

const KEYWORD_KINDS = new Map<string, TokenKind>(KEYWORDS.map((keyword) => [keyword, keyword]));
const NO_COMMENTS: readonly Comment[] = [];
const LINE_END = /\r\n?|\n/g;
const PASTED = {
  quote: ["a typographic quote", "use a plain quote"],
  dash: ["a typographic dash", "use a plain minus sign"],
  space: ["a no-break or invisible space", "use a plain space"],
};

let scanner: moo.Lexer | undefined;

/** `unclosedAt` is the offset of a quote that is to be taken as never closed. */
export function lex(source: string, reporter: Reporter, unclosedAt = -1): Lexed {
  scanner ??= createScanner();
  return new Lexer(source, reporter, scanner, unclosedAt).run();
}

class Lexer {
  private readonly tokens: Token[] = [];
  private readonly comments: Comment[] = [];
  private readonly longTexts: number[] = [];
  private readonly otherScripts: Span[] = [];
  private readonly pasted = new Map<keyof typeof PASTED, { at: Span; count: number }>();
  /** How many comments belong to a token so far. */
  private attachedComments = 0;
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private startsLine = true;
  /** How far the lexer had come after the last comment with a `/*` inside, so that a stray end can go back there. */
  private nested?: { tokens: number; diagnostics: number; line: number };

  constructor(
    private readonly source: string,
    private readonly reporter: Reporter,
    private readonly scanner: moo.Lexer,
    private readonly unclosedAt: number,
  ) {}

  run(): Lexed {
    if (this.source.startsWith("\ufeff")) this.offset = 1;
    this.scanner.reset(this.source.slice(this.offset));
    for (let match = this.scanner.next(); match; match = this.scanner.next()) {
      const length = this.take(match.type as string, match.text) ?? match.text.length;
      this.offset += length;
      if (length !== match.text.length) this.scanner.reset(this.source.slice(this.offset));
      if (this.tokens.length > MAX_TOKENS) this.failOnLength();
    }
    this.scanner.reset("");
    this.push("end", "", 0);
    for (const [kind, { at, count }] of this.pasted) {
      const [what, hint] = PASTED[kind];
      const others = count > 1 ? `, here and in ${count - 1} more ${count > 2 ? "places" : "place"}` : "";
      this.reporter.report("PASTED_TEXT", at, `Oracle would refuse ${what}${others}`, hint);
    }
    return { tokens: this.tokens, comments: this.comments, longTexts: this.longTexts, otherScripts: this.otherScripts };
  }

  /** Handles one match. A rule that may consume more or less than the match gives the length that it consumed. */
  private take(rule: string, text: string): number | undefined {
    switch (rule) {
      case "space":
        break;
      case "name":
        this.name(text);
        break;
      case "punctuation":
        this.push(text as TokenKind, text);
        break;
      case "operator":
        this.push(OPERATORS.get(text) as TokenKind, text);
        break;
      case "lineEnd":
        this.line++;
        this.lineStart = this.offset + (text.startsWith("\r\n") ? 2 : 1);
        this.startsLine = true;
        break;
      case "number":
        return this.number(text);
      case "text":
      case "pastedText":
        return this.text(text);
      case "quotedName":
      case "pastedName":
        this.quotedName(text);
        break;
      case "comment":
      case "hashComment":
        this.comment(text);
        break;
      case "pastedDash":
        this.notePasted("dash");
        this.push("-", text);
        break;
      case "pastedSpace":
        this.notePasted("space");
        break;
      default:
        return this.mistake(rule, text);
    }
    return undefined;
  }

  private mistake(rule: string, text: string): number | undefined {
    const habit = FOREIGN_OPERATORS.get(text);
    if (rule === "spacedNotEqual") {
      this.reporter.report("SYNTAX_ERROR", this.span(text.length), "a comparator cannot hold a space", "write !=");
      this.push("<>", text);
    } else if (habit) {
      const fix = habit.cure === undefined ? undefined : ({ kind: "replace", text: habit.cure } as const);
      this.reporter.report("SQL_HABIT", this.span(text.length), habit.message, habit.hint, fix);
      if (habit.as) this.push(habit.as, text);
    } else if (rule === "openQuote") return this.unclosedQuote();
    else if (rule === "foreignComment") return this.foreignComment(text);
    else if (rule === "commentEnd") this.strayCommentEnd();
    else if (rule === "openComment") {
      this.reporter.report("UNCLOSED_COMMENT", this.span(2), "this comment is never closed", "end it with */");
      this.push("bad", text);
      this.passLines(text);
    } else if (rule === "closingBrace" && this.reporter.errors > 0) this.push(")", text);
    else this.invalidCharacter(text);
    return undefined;
  }

  private name(text: string): void {
    const key = text.toUpperCase();
    const isAscii = !/\W/.test(text);
    if (!isAscii && NAME.test(text)) this.otherScripts.push(this.span(text.length));
    else if (!isAscii) {
      const message = `${excerpt(text)} is not a name, which starts with a letter and has only letters, digits and _`;
      this.reporter.report("INVALID_NAME", this.span(text.length), message, "rename it, or put it in double quotes");
    }
    this.push((isAscii && KEYWORD_KINDS.get(key)) || "name", text, text.length, key, key);
  }

  private quotedName(written: string): void {
    if (!written.startsWith('"')) this.notePasted("quote");
    const text = written.slice(1, -1);
    const isBlank = text.trim() === "";
    if (isBlank) {
      this.reporter.report("INVALID_NAME", this.span(written.length), "a name cannot be blank", "text takes ' quotes");
    }
    this.push(isBlank ? "bad" : "name", text, written.length, text.toUpperCase());
  }

  private number(text: string): number {
    const digits = text.search(/[^\d.]/);
    const rest = digits < 0 ? "" : text.slice(digits).toUpperCase();
    if (rest === "" || rest === "LOOP" || KEYWORD_KINDS.has(rest)) {
      this.push("number", text.slice(0, text.length - rest.length));
      return text.length - rest.length;
    }
    const at = this.span(text.length);
    if (/^E[+-]?[\d.]+$/.test(rest)) {
      this.reporter.report("INVALID_NUMBER", at, "a number constant cannot have an exponent", "write out its digits");
    } else {
      const message = `${excerpt(text)} is not a number, and a name must start with a letter`;
      this.reporter.report("INVALID_NAME", at, message, `if it is a name, write "${excerpt(text)}"`);
    }
    this.push("bad", text);
    return text.length;
  }

  private text(written: string): number {
    if (this.offset === this.unclosedAt) return this.unclosedQuote();
    const isPlain = written.startsWith("'");
    if (!isPlain) this.notePasted("quote");
    const text = written.slice(1, -1).replace(isPlain ? /''/g : /[‘’′']{2}/g, "'");
    const spansLines = /[\r\n]/.test(text);
    this.push("text", spansLines ? text.replace(LINE_END, "\n") : text, written.length);
    if (spansLines) {
      this.longTexts.push(this.offset);
      this.passLines(written);
    }
    return written.length;
  }

  private unclosedQuote(): number {
    const text = this.restOfLine();
    const [what, quote] = /^["“”]/.test(text) ? ["quoted name", '"'] : ["text", "'"];
    const hint = /^'.*[‘’′]/.test(text)
      ? "a text that opens with a plain ' must close with one, not with a typographic quote"
      : `end it with ${quote}${quote === "'" ? ", and write a quote inside it twice: 'O''Neill'" : ""}`;
    this.reporter.report("UNCLOSED_TEXT", this.span(text.length), `this ${what} is never closed`, hint);
    this.push("bad", text);
    return text.length;
  }

  private comment(text: string): void {
    const { offset, length, line, column } = this.span(text.length);
    this.comments.push({ offset, length, line, column, text });
    const inner = text.startsWith("#") ? -1 : text.slice(0, -2).indexOf("/*", 2);
    if (inner < 0) {
      this.passLines(text);
      return;
    }
    this.passLines(text.slice(0, inner));
    const message = "comments do not nest: the first */ ends this one, and Oracle would refuse it";
    this.reporter.report("NESTED_COMMENT", this.span(2, offset + inner), message, "remove the inner /*");
    this.passLines(text.slice(inner), offset + inner);
    this.nested = { tokens: this.tokens.length, diagnostics: this.reporter.diagnostics.length, line: this.line };
  }

  private strayCommentEnd(): void {
    const { nested } = this;
    if (nested) {
      // All since the inner comment's end was meant as comment too, and would only give more errors.
      this.tokens.length = nested.tokens;
      this.reporter.keep(nested.diagnostics);
    }
    const hint = nested ? `the comment ended at its first */, on line ${nested.line}` : "remove it, or add the /*";
    this.reporter.report("STRAY_COMMENT_END", this.span(2), "this */ closes nothing: comments do not nest", hint);
    if (!nested) this.push("bad", "*/");
    this.nested = undefined;
  }

  /** Two minus signs are arithmetic where they touch an operand, as in `5--3` and `a--b`. */
  private foreignComment(opening: string): number {
    const before = this.tokens.at(-1);
    const after = this.source.charAt(this.offset + 2);
    const isTight = before !== undefined && (before.kind === "=" || before.offset + before.length === this.offset);
    if (opening === "--" && !this.startsLine && (/[\d.(]/.test(after) || (isTight && /\w/.test(after)))) {
      this.push("-", "-");
      return 1;
    }
    const text = this.restOfLine();
    const hint = `write /* ${excerpt(text.slice(2).trim()) || "…"} */`;
    this.reporter.report("SQL_HABIT", this.span(2), `${opening} does not start a comment`, hint);
    return text.length;
  }

  private invalidCharacter(text: string): void {
    const before = this.tokens.at(-1);
    if (before?.kind === "bad" && before.line === this.line) return;
    const code = `U+${(text.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0")}`;
    const message = `the character ${/\p{C}/u.test(text) ? code : `${text} (${code})`} means nothing in a formula`;
    this.reporter.report("INVALID_CHARACTER", this.span(text.length), message, "remove it, or put it in a text");
    this.push("bad", text);
  }

  private failOnLength(): never {
    const message = `a formula can have at most ${formatCount(MAX_TOKENS)} names, constants and operators`;
    this.reporter.stopAtLimit(this.tokens[MAX_TOKENS], message, "split it into several formulas");
  }

  private notePasted(kind: keyof typeof PASTED): void {
    const earlier = this.pasted.get(kind);
    if (earlier) earlier.count++;
    else this.pasted.set(kind, { at: this.span(1), count: 1 });
  }

  private restOfLine(): string {
    LINE_END.lastIndex = this.offset;
    return this.source.slice(this.offset, LINE_END.exec(this.source)?.index);
  }

  private passLines(text: string, offset = this.offset): void {
    LINE_END.lastIndex = 0;
    while (LINE_END.test(text)) {
      this.line++;
      this.lineStart = offset + LINE_END.lastIndex;
      this.startsLine = true;
    }
  }

  private span(length: number, offset = this.offset): Span {
    return { offset, length, line: this.line, column: offset - this.lineStart + 1 };
  }

  private push(kind: TokenKind, text: string, length = text.length, key = "", word = ""): void {
    const { offset, line, startsLine } = this;
    const column = offset - this.lineStart + 1;
    const comments =
      this.attachedComments < this.comments.length ? this.comments.slice(this.attachedComments) : NO_COMMENTS;
    this.tokens.push({ offset, length, line, column, kind, text, key, word, startsLine, comments });
    this.attachedComments = this.comments.length;
    this.startsLine = false;
  }
}
