import type { FormulaTypeContract } from "../../runtime/catalog.js";
import type { Type } from "../../runtime/format/types.js";
import type { Code } from "../diagnostics/codes.js";
import { excerpt, type Span } from "../diagnostics/reporter.js";
import { Speller } from "../diagnostics/spelling.js";
import { heading } from "../lexer/comments.js";
import type { Token } from "../lexer/token.js";
import type { CompileOptions } from "../options.js";
import type { Assignment, Call, Constant, ContextName, Expression, Name, Return, Syntax } from "../parser/syntax.js";
import { type CatalogIndex, Names } from "./catalog.js";
import { DialectChoice } from "./dialect.js";
import { Flow } from "./flow.js";
import { mayBeOverloaded, type Signature } from "./signatures.js";
import type { Context, Output, Variable } from "./symbols.js";

export interface Reference {
  readonly at: Token;
  readonly variable: Variable;
  readonly role: "declare" | "read" | "write";
}

export interface Loop {
  /** Whether an EXIT or a RETURN can end it. */
  canBeLeft: boolean;
}

/** The state of the one pass that checks a formula, and afterwards all that it found. Keys are names in upper case. */
export class Checker {
  readonly name: string;
  readonly formulaType?: string;
  readonly contract?: FormulaTypeContract;
  readonly dialect: DialectChoice;
  readonly infers: boolean;
  readonly hintedItems: ReadonlySet<string>;
  readonly hintedOutArguments: Names<readonly number[]>;
  readonly hintedTypes: Names<Type>;
  /** Advice, and whatever needs the whole formula, is held back after a syntax error. */
  readonly isWhole: boolean;
  readonly speller: Speller;
  readonly flow = new Flow();

  /** An alias is a second key for its variable. */
  readonly variables = new Map<string, Variable>();
  readonly contexts = new Map<string, Context>();
  readonly outputs = new Map<string, Output>();
  /** Names that are assigned, or passed where a function is known to set them. */
  readonly assigned: Set<string>;
  /** Names that `infer` takes for OUT arguments. */
  readonly presumedOut = new Set<string>();
  /** Those of them that turn out to be read where no call has set them, and so must be items. */
  readonly misjudged: string[] = [];

  readonly references: Reference[] = [];
  readonly contextReferences: (ContextName & { readonly role: Reference["role"] })[] = [];
  readonly calls: Call[] = [];
  readonly returns: Return[] = [];
  readonly itemCopies: Assignment[] = [];
  readonly longTexts: Constant[] = [];
  /** Reads of unset locals inside a loop, which an earlier turn may yet prove to set. */
  unsetReads: Name[] = [];
  readonly loops: Loop[] = [];
  openContextBlocks = 0;
  /** How many branches and loops enclose the statement being checked. */
  openBranches = 0;
  changes = 0;
  private readonly reported = new Set<string>();

  constructor(
    readonly syntax: Syntax,
    options: CompileOptions,
    readonly catalog: CatalogIndex,
    knownItems: readonly string[],
  ) {
    const hints = typeof options.infer === "object" ? options.infer : undefined;
    this.name = options.name ?? heading(syntax.comments, "name") ?? "FORMULA";
    this.formulaType = options.type ?? heading(syntax.comments, "type");
    this.contract = catalog.formulaTypes.get(this.formulaType?.toUpperCase() ?? "");
    this.dialect = new DialectChoice(options.dialect, syntax.reporter);
    this.infers = Boolean(options.infer);
    this.hintedItems = new Set([...(hints?.items ?? []), ...knownItems].map((name) => name.toUpperCase()));
    this.hintedOutArguments = new Names(hints?.outArguments);
    this.hintedTypes = new Names(hints?.types);
    this.isWhole = syntax.reporter.errors === 0;
    this.speller = new Speller(syntax.source.length);
    this.assigned = new Set(syntax.assigned);
  }

  report(code: Code, at: Span, message: string, hint?: string): void {
    this.syntax.reporter.report(code, at, message, hint);
  }

  /** Whether this is the first time that a code comes up for a name. */
  isNews(code: Code, name: string): boolean {
    const { size } = this.reported;
    return this.reported.add(`${code} ${name}`).size > size;
  }

  /** Gives none for a function that is unknown, or that `infer` takes for the host's overload of a built-in. */
  signaturesFor({ name, args }: Call): readonly Signature[] | undefined {
    const signatures = this.catalog.signatures(name);
    return signatures && this.infers && mayBeOverloaded(signatures, args.length) ? undefined : signatures;
  }

  /** The source of an expression, to quote in a message. */
  quote({ start, end }: Expression): string {
    return excerpt(this.syntax.source.slice(start.offset, end));
  }

  /** Each once, without aliases. */
  allVariables(): Variable[] {
    return [...new Set(this.variables.values())];
  }
}
