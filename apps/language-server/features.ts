// Each request is a call of one service in authoring/editor.

import { relative } from "node:path";
import * as lsp from "vscode-languageserver/node";
import { CheckedSource } from "../../authoring/editor/checked-source.js";
import { complete } from "../../authoring/editor/completion.js";
import { KIND_LABELS } from "../../authoring/editor/entries.js";
import { quickFix } from "../../authoring/editor/fixes.js";
import { hover } from "../../authoring/editor/hover.js";
import {
  definitionsOf,
  isShared,
  type Location,
  referencesTo,
  type Target,
  targetAt,
} from "../../authoring/editor/navigation.js";
import { checkRenamable, rename } from "../../authoring/editor/rename.js";
import { signatureHelp } from "../../authoring/editor/signature-help.js";
import { folding, outline } from "../../authoring/editor/structure.js";
import { format } from "../../authoring/format/format.js";
import type { SourceFormula } from "../../authoring/project/formula.js";
import { RequestError } from "../../authoring/text/errors.js";
import { FUSION_ITEMS } from "../../hrms/items/fusion.js";
import type { OpenProject } from "../../node/editor/open-project.js";
import type { Projects } from "../../node/editor/projects.js";
import {
  fileOf,
  KINDS,
  LEGEND,
  toCompletion,
  toDiagnostic,
  toEdit,
  toMarkdown,
  toRange,
  toSemanticTokens,
} from "./convert.js";
import type { Publisher } from "./publisher.js";

const ITEMS_SENT = 1000;
const USUAL_CATALOG = { items: Object.fromEntries(FUSION_ITEMS.map((item) => [item.name, item])) };

export const CAPABILITIES: lsp.ServerCapabilities = {
  completionProvider: { triggerCharacters: [".", "'"] },
  hoverProvider: true,
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true },
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
};

/** The formula that a request is about, and the place in it, if it has one. */
interface Subject {
  readonly project: OpenProject;
  readonly formula: SourceFormula;
  readonly checked: CheckedSource;
  readonly offset: number;
}

type Params = { textDocument: lsp.TextDocumentIdentifier; position?: lsp.Position };

export class Features {
  constructor(
    private readonly connection: lsp.Connection,
    private readonly projects: Projects,
    private readonly publisher: Publisher,
    private readonly earlierChanges: () => Promise<unknown>,
  ) {}

  listen(): void {
    const { connection } = this;
    connection.onCompletion(this.handler(completions));
    connection.onHover(
      this.handler(({ checked, offset, project }) => {
        const found = hover(checked, offset, project.formulas);
        return found && { contents: toMarkdown(found), range: toRange(checked, found) };
      }),
    );
    connection.onSignatureHelp(this.handler(signatures));
    connection.onDefinition(this.handler((subject) => this.definitions(subject)));
    connection.onReferences(
      this.handler((subject, { context }) => this.references(subject, context.includeDeclaration)),
    );
    connection.onPrepareRename(this.handler((subject) => toRange(subject.checked, renamable(subject))));
    connection.onRenameRequest(this.handler((subject, { newName }) => this.rename(subject, newName)));
    connection.onCodeAction(this.handler(fixes));
    connection.onDocumentSymbol(this.handler(symbols));
    connection.onFoldingRanges(
      this.handler(({ checked }) =>
        folding(checked).map((fold) => {
          const { start, end } = toRange(checked, fold);
          return { startLine: start.line, endLine: end.line, kind: fold.kind === "comment" ? fold.kind : undefined };
        }),
      ),
    );
    const colours = this.handler(({ checked }) => toSemanticTokens(checked));
    connection.languages.semanticTokens.on(async (params) => (await colours(params)) ?? { data: [] });
    connection.onDocumentFormatting(
      this.handler(({ checked, formula: { source } }) => {
        const { text } = format(source);
        return text === source ? [] : [toEdit(checked, { from: 0, to: source.length, insert: text })];
      }),
    );
  }

  /** A request about a file that is not a formula gets null. */
  private handler<Request extends Params, Answer>(answer: (subject: Subject, params: Request) => Answer | undefined) {
    return async (params: Request): Promise<Answer | null> => {
      await this.earlierChanges();
      const file = fileOf(params.textDocument.uri);
      const project = this.projects.of(file);
      const formula = project.formulas.get(file);
      if (!formula) return null;
      const checked = project.checked(formula);
      const { line = 0, character = 0 } = params.position ?? {};
      const offset = checked.offsetOf({ line: line + 1, column: character + 1 });
      try {
        return answer({ project, formula, checked, offset }, params) ?? null;
      } catch (error) {
        throw error instanceof RequestError
          ? new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, error.message)
          : error;
      }
    };
  }

  private definitions(subject: Subject): lsp.Location[] {
    const target = targetOf(subject);
    const own = target ? definitionsOf(target) : [];
    const place = target && own.length === 0 ? subject.project.definitionOf(target) : undefined;
    if (!place) return own.map((each) => this.locate(each));
    const start = { line: (place.line ?? 1) - 1, character: (place.column ?? 1) - 1 };
    return [{ uri: this.publisher.uriOf(place.file), range: { start, end: start } }];
  }

  private references(subject: Subject, withDefinitions: boolean): lsp.Location[] {
    const target = targetOf(subject);
    if (!target) return [];
    const left = withDefinitions ? [] : definitionsOf(target);
    return referencesTo(subject.project.formulas, target)
      .filter(({ formula, from }) => !left.some((each) => each.formula === formula && each.from === from))
      .map((each) => this.locate(each));
  }

  private rename(subject: Subject, name: string): lsp.WorkspaceEdit {
    const { project, checked } = subject;
    const target = renamable(subject);
    const changes = [...rename(project.formulas, target, name, checked.options.catalog)].map(([formula, edits]) => [
      this.publisher.uriOf(formula.file),
      edits.map((edit) => toEdit(CheckedSource.of(formula), edit)),
    ]);
    const others = isShared(target) ? project.otherFilesWith(target.name, target.owners) : [];
    if (others.length > 0) {
      const files = others.map((file) => relative(project.root, file)).join(", ");
      const message = `Only formulas were changed. ${target.name} is also in ${files}.`;
      this.connection.sendNotification(lsp.ShowMessageNotification.type, { type: lsp.MessageType.Warning, message });
    }
    return { changes: Object.fromEntries(changes) };
  }

  private locate(location: Location): lsp.Location {
    return {
      uri: this.publisher.uriOf(location.formula.file),
      range: toRange(CheckedSource.of(location.formula), location),
    };
  }
}

function targetOf({ project, formula, offset }: Subject): Target | undefined {
  return targetAt(project.formulas, formula, offset);
}

function renamable(subject: Subject): Target {
  const target = targetOf(subject);
  checkRenamable(target);
  const place = subject.project.definitionOf(target);
  if (place) throw new RequestError(`${target.name} has its name from ${relative(subject.project.root, place.file)}`);
  return target;
}

function completions({ checked, offset, project }: Subject): lsp.CompletionList | undefined {
  const found = complete(checked, offset, { project: project.formulas, usual: USUAL_CATALOG, mostItems: ITEMS_SENT });
  if (!found) return undefined;
  const range = toRange(checked, found);
  return { isIncomplete: found.isNarrowed ?? false, items: found.entries.map((entry) => toCompletion(entry, range)) };
}

function signatures({ checked, offset, project }: Subject): lsp.SignatureHelp | undefined {
  const help = signatureHelp(checked, offset, project.formulas);
  if (!help) return undefined;
  const signatures = help.signatures.map(({ label, parameters, active }) => ({
    label,
    documentation: help.notes[0],
    parameters: parameters.map((place) => ({ label: place })),
    activeParameter: active ?? parameters.length,
  }));
  return { signatures, activeSignature: help.active, activeParameter: signatures[help.active].activeParameter };
}

function fixes(
  { project, formula, checked }: Subject,
  { range, textDocument }: lsp.CodeActionParams,
): lsp.CodeAction[] {
  const actions = project.formulas.diagnostics(formula.file).flatMap((diagnostic) => {
    const { start, end } = toRange(checked, checked.rangeOf(diagnostic));
    const fix =
      start.line <= range.end.line && end.line >= range.start.line && quickFix(checked, diagnostic, project.formulas);
    if (!fix) return [];
    const edit = { changes: { [textDocument.uri]: fix.edits.map((each) => toEdit(checked, each)) } };
    return {
      title: fix.title,
      kind: lsp.CodeActionKind.QuickFix,
      diagnostics: [toDiagnostic(diagnostic)],
      isPreferred: true,
      edit,
    };
  });
  return [...new Map(actions.map((action) => [JSON.stringify(action.edit), action])).values()];
}

function symbols({ checked }: Subject): lsp.DocumentSymbol[] {
  return outline(checked).map((entry) => {
    const { name, kind, type } = entry;
    const range = toRange(checked, entry);
    return {
      name,
      detail: [KIND_LABELS[kind], type].filter(Boolean).join(", "),
      kind: KINDS[kind][1],
      range,
      selectionRange: range,
    };
  });
}
