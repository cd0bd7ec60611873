import type { FormulaTypeContract } from "../../runtime/catalog.js";
import type { Type } from "../../runtime/format/types.js";
import { didYouMean, Speller } from "../../runtime/spelling.js";
import type { DiagnosticCode } from "../diagnostic.js";
import { excerpt, type Fix, type Reporter, respelling, type Span, START } from "../diagnostics/reporter.js";
import { findOracleType, type OracleType } from "../formula-types/formula-types.js";
import { heading, headingSpan } from "../lexer/comments.js";
import type { Token } from "../lexer/tokens.js";
import type { CompileOptions } from "../options.js";
import {
  type Action,
  type Alias,
  type Assignment,
  type CallExpression,
  type CallFormula,
  type Chain,
  type Comparison,
  type Default,
  type Expression,
  type Literal,
  type Name,
  type Return,
  type Summary,
  type Syntax,
  unbracket,
} from "../parser/syntax.js";
import type { CheckedCall } from "./calls.js";
import { CaselessRecord, type CatalogIndex } from "./catalog.js";
import { DialectChoice } from "./dialect.js";
import { Flow } from "./flow.js";
import { type FunctionSignature, mayBeOverloaded } from "./signatures.js";
import type { ContextSymbol, OutputSymbol, VariableSymbol } from "./symbols.js";
import type { TypeVariable } from "./types.js";

export interface NameUse {
  readonly at: Token;
  readonly variable: VariableSymbol;
  role: "declare" | "read" | "write";
}

export interface Loop {
  /** Whether an EXIT or a RETURN can end it. */
  canBeLeft: boolean;
}

/**
 * The state of the one pass that checks a formula, and afterwards all that it found. The syntax tree is never changed:
 * findings are kept here, by node or by name in upper case. A formula has one scope, so a name is enough.
 */
export class Checker {
  readonly reporter: Reporter;
  readonly summary: Summary;
  readonly inputs: Name[] = [];
  readonly aliases: Alias[] = [];
  readonly defaults: Default[] = [];
  readonly name: string;
  readonly formulaType?: string;
  /** Where the header comment gives the type, or else the start. */
  readonly typeAt: Span;
  /** The catalog's contract for the type, which binds. Without one, Oracle's type of that name gives advice. */
  readonly contract?: FormulaTypeContract;
  readonly oracleType?: OracleType;
  readonly dialect: DialectChoice;
  readonly infers: boolean;
  readonly hintedItems: ReadonlySet<string>;
  readonly hintedOutArguments: CaselessRecord<readonly number[]>;
  readonly hintedTypes: CaselessRecord<Type>;
  /** After a syntax error part of the formula is missing, so advice that needs all of it is held back. */
  readonly parsedCleanly: boolean;
  readonly speller: Speller;
  readonly flow = new Flow();

  /** An alias is a second key for its variable. */
  readonly variables = new Map<string, VariableSymbol>();
  readonly contexts = new Map<string, ContextSymbol>();
  readonly outputs = new Map<string, OutputSymbol>();
  /** In the order in which they would run. */
  readonly calls: CheckedCall[] = [];
  readonly checkedCalls = new Map<CallExpression, CheckedCall>();
  readonly operandTypes = new Map<Chain | Comparison, TypeVariable>();
  /** The text constants that are taken as dates, and those dates. */
  readonly textsAsDates = new Map<Literal, Literal>();
  /** The SET_INPUT, EXECUTE and GET_OUTPUT statements that each CALL_FORMULA stands for. */
  readonly expansions = new Map<CallFormula, readonly (Action | Assignment)[]>();
  /** Names that are assigned, or passed where a function is known to set them. */
  readonly assigned: Set<string>;
  /** Names that `infer` takes for OUT arguments. */
  readonly presumedOut = new Set<string>();
  /** Presumed OUT arguments that turn out to be read where no call has set them, and so must be items. */
  readonly wrongOutGuesses: string[] = [];

  readonly references: NameUse[] = [];
  readonly contextReferences: {
    readonly at: Token;
    readonly context: ContextSymbol;
    readonly role: NameUse["role"];
  }[] = [];
  readonly returns: Return[] = [];
  /** The locals that start as a copy of an item, and where the item is read. */
  readonly itemCopies: { readonly local: VariableSymbol; readonly item: Expression }[] = [];
  readonly longTexts: Literal[] = [];
  /** Reads of unset locals inside a loop, which are judged after its body, since an earlier iteration may set them. */
  unsetReads: Name[] = [];
  readonly loops: Loop[] = [];
  openContextBlocks = 0;
  /** How many branches and loops enclose the statement being checked. */
  openBranches = 0;
  /** How many times any variable has been set so far. */
  changes = 0;
  private readonly reported = new Set<string>();

  constructor(
    readonly syntax: Syntax,
    options: CompileOptions,
    readonly catalog: CatalogIndex,
    knownItems: readonly string[],
  ) {
    this.reporter = syntax.reporter;
    this.summary = syntax.summary;
    for (const declaration of syntax.declarations) {
      if (declaration.kind === "inputs") for (const name of declaration.names) this.inputs.push(name);
      else if (declaration.kind === "alias") this.aliases.push(declaration);
      else this.defaults.push(declaration);
    }
    const hints = typeof options.infer === "object" ? options.infer : undefined;
    this.name = options.name ?? heading(syntax.comments, "name") ?? "FORMULA";
    this.formulaType = options.type ?? heading(syntax.comments, "type");
    this.contract = catalog.formulaTypes.get(this.formulaType?.toUpperCase() ?? "");
    this.typeAt = (this.formulaType !== undefined && headingSpan(syntax.comments, "type", this.formulaType)) || START;
    const known = findOracleType(this.formulaType, this.name);
    this.oracleType = this.contract ? undefined : known;
    // A catalog's own "Accrual" need not be EBS's, whose names are plain words.
    const dialect = this.oracleType || known?.dialect === "fusion" ? known?.dialect : undefined;
    const byType = known && dialect && { dialect, type: known.name, at: this.typeAt };
    this.dialect = new DialectChoice(options.dialect, syntax.reporter, byType);
    this.infers = Boolean(options.infer);
    this.hintedItems = new Set([...(hints?.items ?? []), ...knownItems].map((name) => name.toUpperCase()));
    this.hintedOutArguments = new CaselessRecord(hints?.outArguments);
    this.hintedTypes = new CaselessRecord(hints?.types);
    this.parsedCleanly = syntax.reporter.errors === 0;
    this.speller = new Speller(syntax.source.length);
    this.assigned = new Set(syntax.summary.assigned);
  }

  report(code: DiagnosticCode, at: Span, message: string, hint?: string, fix?: Fix): void {
    this.reporter.report(code, at, message, hint, fix);
  }

  /** Adds the name that was probably meant, if there is one. */
  reportNearMiss(code: DiagnosticCode, at: Span, message: string, meant: string | undefined, hint?: string): void {
    this.reporter.report(code, at, message + didYouMean(meant), hint, respelling(meant));
  }

  /** True only the first time that a code comes up for a name, so that one mistake is reported once. */
  isFirstReport(code: DiagnosticCode, name: string): boolean {
    const { size } = this.reported;
    return this.reported.add(`${code} ${name}`).size > size;
  }

  /** Gives none for a function that is unknown, or that `infer` takes for the host's overload of a built-in. */
  signaturesFor({ name, args }: CallExpression): readonly FunctionSignature[] | undefined {
    const signatures = this.catalog.signatures(name);
    return signatures && this.infers && mayBeOverloaded(signatures, args.length) ? undefined : signatures;
  }

  /** The variable that an expression stands for, if it is a plain name that has been bound. */
  variableOf(node: Expression): VariableSymbol | undefined {
    const name = unbracket(node);
    return name.kind === "name" ? this.variables.get(name.start.key) : undefined;
  }

  /** A constant as it will run. */
  constantOf(constant: Literal): Literal {
    return (this.textsAsDates.size > 0 && this.textsAsDates.get(constant)) || constant;
  }

  /** The source of an expression, to quote in a message. */
  quote({ start, end }: Expression): string {
    return excerpt(this.syntax.source.slice(start.offset, end));
  }

  /** Each once, without aliases. */
  allVariables(): VariableSymbol[] {
    return [...new Set(this.variables.values())];
  }
}
