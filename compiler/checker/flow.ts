// Definite assignment: what is known on the paths to the statement being checked. Each change goes in an undo log, so
// a branch costs only as much as it changes, however many variables the formula has.

export const enum Paths {
  None,
  Some,
  All,
}

/** Something that a statement makes true for good, such as that a variable is set. */
export class Fact {
  holdsOn = Paths.None;
}

export const enum Ending {
  Open,
  Exited,
  Returned,
}

interface Change {
  readonly fact: Fact;
  readonly holdsOn: Paths;
}

export interface Branch {
  readonly changes: readonly Change[];
  readonly ending: Ending;
}

export interface Fork {
  readonly logLength: number;
  readonly ending: Ending;
}

export class Flow {
  ending = Ending.Open;
  /** Each change with the state that it replaced. */
  private readonly undoLog: Change[] = [];

  establish(fact: Fact, holdsOn = Paths.All): void {
    if (fact.holdsOn >= holdsOn) return;
    this.undoLog.push({ fact, holdsOn: fact.holdsOn });
    fact.holdsOn = holdsOn;
  }

  end(ending: Ending): void {
    if (this.ending === Ending.Open) this.ending = ending;
  }

  fork(): Fork {
    return { logLength: this.undoLog.length, ending: this.ending };
  }

  /** What has happened since the fork. */
  branch({ logLength }: Fork): Branch {
    const changes = new Map<Fact, Change>();
    for (let index = logLength; index < this.undoLog.length; index++) {
      const { fact } = this.undoLog[index];
      changes.set(fact, { fact, holdsOn: fact.holdsOn });
    }
    return { changes: [...changes.values()], ending: this.ending };
  }

  /** Goes back to the fork, and gives what it undid. */
  rewind(fork: Fork): Branch {
    const branch = this.branch(fork);
    while (this.undoLog.length > fork.logLength) {
      const { fact, holdsOn } = this.undoLog.pop() as Change;
      fact.holdsOn = holdsOn;
    }
    this.ending = fork.ending;
    return branch;
  }

  /** Goes on after branches of which exactly one is taken. */
  join(branches: readonly Branch[]): void {
    const ending = branches.reduce((least, branch) => Math.min(least, branch.ending), Ending.Returned);
    const onward = branches.filter((branch) => branch.ending === ending);
    const counts = new Map<Fact, number>();
    for (const { changes, ending: own } of branches) {
      // What an EXIT leaves behind is seen after the loop, but what a RETURN leaves is never seen.
      if (own === Ending.Returned && ending !== own) continue;
      for (const { fact, holdsOn } of changes) {
        const count = (counts.get(fact) ?? 0) + (holdsOn === Paths.All && own === ending ? 1 : 0);
        counts.set(fact, count);
      }
    }
    for (const [fact, count] of counts) this.establish(fact, count === onward.length ? Paths.All : Paths.Some);
    this.end(ending);
  }

  /** Goes on after something that may not have run. */
  joinOptional({ changes }: Branch): void {
    for (const { fact } of changes) this.establish(fact, Paths.Some);
  }
}
