// The Debug Adapter Protocol's side of authoring/debug, on standard input and output.

import { Console } from "node:console";
import { basename, resolve } from "node:path";
import {
  DebugSession,
  ExitedEvent,
  Handles,
  InitializedEvent,
  OutputEvent,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { Activation } from "../../../authoring/debug/activation.js";
import type { Move } from "../../../authoring/debug/debugger.js";
import { analyseFile } from "../../../authoring/project/project.js";
import { formatConstant } from "../../../authoring/scenario/values.js";
import { RequestError } from "../../../authoring/text/errors.js";
import { readText } from "../../../node/files/text.js";
import type { Value } from "../../../runtime/values/value.js";
import type { Launch } from "../messages.js";
import { type FinishedRun, launch } from "./launch.js";
import { describeError } from "./words.js";

const THREAD = 1;
const MOVES: Readonly<Record<string, Move>> = {
  continue: "continue",
  next: "over",
  stepIn: "in",
  stepOut: "out",
  stepBack: "back",
  reverseContinue: "reverse",
};

class FormulaSession extends DebugSession {
  private run!: FinishedRun;
  private config: Launch = {};
  private stack: Activation[] = [];
  private readonly children = new Handles<() => Dap.Variable[]>();
  /** For each file, each line with a breakpoint, and its condition or the empty text. */
  private readonly breakpoints = new Map<string, Map<number, string>>();

  /** Each gives its answer's body. */
  private readonly answers: Readonly<Record<string, (args: never) => unknown>> = {
    initialize: () => ({
      supportsConfigurationDoneRequest: true,
      supportsStepBack: true,
      supportsConditionalBreakpoints: true,
      supportsEvaluateForHovers: true,
    }),
    launch: async (config: Launch) => {
      this.config = config;
      this.run = await launch(config);
      this.sendEvent(new InitializedEvent());
    },
    setBreakpoints: (args: Dap.SetBreakpointsArguments) => ({ breakpoints: this.setBreakpoints(args) }),
    setExceptionBreakpoints: () => ({}),
    configurationDone: () => void setImmediate(() => this.go(this.config.stopOnEntry ? "in" : "continue")),
    threads: () => ({ threads: [{ id: THREAD, name: "Run" }] }),
    stackTrace: () => ({
      totalFrames: this.stack.length,
      stackFrames: this.stack.map(({ formula: { file, inspection }, place: { line, column } }, index) => {
        return {
          id: index + 1,
          name: inspection.name,
          source: { name: basename(file), path: resolve(file) },
          line,
          column,
        };
      }),
    }),
    scopes: ({ frameId }: Dap.ScopesArguments) => ({ scopes: this.scopesOf(this.stack[frameId - 1]) }),
    variables: ({ variablesReference, start = 0, count }: Dap.VariablesArguments) => ({
      variables: this.children
        .get(variablesReference)()
        .slice(start, count ? start + count : undefined),
    }),
    evaluate: ({ expression, frameId = 1 }: Dap.EvaluateArguments) => {
      if (!this.stack[frameId - 1]) throw new RequestError("the run is not stopped");
      const { value, ...rest } = this.variable(
        expression,
        this.run.evaluator.evaluate(expression, this.stack[frameId - 1]),
      );
      return { result: value, ...rest };
    },
    pause: () => undefined,
  };

  protected override async dispatchRequest(request: Dap.Request): Promise<void> {
    const { command, seq } = request;
    const move = MOVES[command];
    const answer = move ? () => void setImmediate(() => this.go(move)) : this.answers[command];
    if (!answer) return super.dispatchRequest(request);
    const response: Dap.Response = { type: "response", seq: 0, request_seq: seq, command, success: true };
    try {
      this.sendResponse({ ...response, body: await answer(request.arguments as never) });
    } catch (error) {
      if (command === "launch") this.sendEvent(new OutputEvent(`${describeError(error)}\n`, "stderr"));
      this.sendResponse({ ...response, success: false, message: Object(error).message });
    }
  }

  /** A breakpoint on a line with no statement moves down to the next. */
  private setBreakpoints({ source: { path = "" }, breakpoints = [] }: Dap.SetBreakpointsArguments): Dap.Breakpoint[] {
    const { analysis } = analyseFile(path, readText(path), { infer: true });
    const starts = analysis.statements.map(({ line }) => line);
    const lines = new Map<number, string>();
    this.breakpoints.set(resolve(path), lines);
    return breakpoints.map(({ line: asked, condition = "" }) => {
      const line = analysis.formula ? starts.find((each) => each >= asked) : asked;
      if (line !== undefined) lines.set(line, condition.trim());
      return line === undefined
        ? { verified: false, message: "No statement follows this line." }
        : { verified: true, line };
    });
  }

  private go(move: Move): void {
    const { replay, error, output } = this.run;
    const [wasAtEnd, isEntry] = [replay.isAtEnd, replay.position < 0];
    const isAtBreakpoint = replay.move(move, (activation) => this.breaksAt(activation));
    while (output.length > 0 && output[0].after <= replay.eventsPassed) {
      const [{ text, category }] = output.splice(0, 1);
      this.sendEvent(new OutputEvent(text, category));
    }
    this.children.reset();
    const hasEnded = replay.isAtEnd && (!error || wasAtEnd || this.config.noDebug);
    this.stack = hasEnded ? [] : replay.stack;
    if (hasEnded) for (const event of [new ExitedEvent(error ? 1 : 0), new TerminatedEvent()]) this.sendEvent(event);
    else if (replay.isAtEnd) this.sendEvent(new StoppedEvent("exception", THREAD, error?.reason));
    else this.sendEvent(new StoppedEvent(isAtBreakpoint ? "breakpoint" : isEntry ? "entry" : "step", THREAD));
  }

  /** A condition that cannot be worked out stops the run, so that the mistake is seen. */
  private breaksAt(activation: Activation): boolean {
    const condition = this.breakpoints.get(resolve(activation.formula.file))?.get(activation.place.line);
    if (!condition) return condition === "";
    try {
      const outcome = this.run.evaluator.evaluate(condition, activation);
      if (typeof outcome !== "boolean") throw new RequestError("it is a value, and not a comparison");
      return outcome;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.sendEvent(new OutputEvent(`The breakpoint's condition ${condition} failed: ${error.message}\n`, "stderr"));
      return true;
    }
  }

  private scopesOf(activation: Activation): Dap.Scope[] {
    const [variables, contexts] = [activation.variables(), activation.contexts];
    const list = (areItems: boolean) =>
      variables
        .filter(({ kind }) => (kind === "item") === areItems)
        .map(({ name, value, isDefault }) => this.variable(name, value, isDefault));
    const lists = Object.entries({
      "Inputs and locals": list(false),
      "Database items": list(true),
      Contexts: [...contexts].map(([name, value]) => this.variable(name, value)),
    });
    return lists.map(([name, list]) => ({
      name,
      expensive: false,
      variablesReference: this.children.create(() => list),
    }));
  }

  private variable(name: string, value: Value | boolean | undefined, isDefault = false): Dap.Variable {
    const text = value === undefined ? "not set" : typeof value === "boolean" ? String(value) : formatConstant(value);
    const variable = { name, value: isDefault ? `${text} (default)` : text, variablesReference: 0 };
    if (!(value instanceof Map) || value.size === 0) return variable;
    const elements = () => [...value].map(([index, element]) => this.variable(`[${formatConstant(index)}]`, element));
    return { ...variable, variablesReference: this.children.create(elements) };
  }
}

// Standard output carries the protocol, so what a workspace's functions print must go elsewhere.
globalThis.console = new Console(process.stderr);
DebugSession.run(FormulaSession);
