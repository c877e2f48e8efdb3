// GET and GETNEXT (RFC 3416 sections 4.2.1 and 4.2.2).
import type { Oid } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { NO_SUCH_OBJECT } from "../ber/value.js";
import { ignore, type Pending } from "../base/pending.js";
import { type Varbind, varbindSize } from "../message/pdu.js";
import { Failure, type Outcome, TOO_BIG } from "../message/response.js";
import type { SearchRange } from "../tree/walk.js";
import { failureAt, type Scope } from "./scope.js";
import { walk } from "./walker.js";

export function lookUp(scope: Scope, { oid }: { oid: Oid }): Pending<Varbind> {
  const subtree = scope.tree.handlerOf(oid);
  if (!subtree || (scope.hidesCounter64 && subtree.tag === Tag.Counter64)) {
    return { oid, value: NO_SUCH_OBJECT };
  }
  if (scope.view.coverage(subtree.oid) !== "all" && !scope.view.includes(oid)) {
    return { oid, value: NO_SUCH_OBJECT };
  }
  const value = subtree.get(oid, scope.request);
  return value instanceof Promise ? value.then((late) => ({ oid, value: late })) : { oid, value };
}

export function lookUpNext(scope: Scope, range: SearchRange): Pending<Varbind> {
  return walk(scope, range).next();
}

/**
 * Answers each varbind. All handlers start before any is awaited. It stops with tooBig once the
 * answers exceed `room` bytes.
 */
export function answerEach<Question>(
  scope: Scope,
  questions: readonly Question[],
  answer: (scope: Scope, question: Question) => Pending<Varbind>,
  room: number,
): Pending<Outcome> {
  // Sized in advance, because an array that grows allocates far more than the usual single varbind
  // needs.
  const answers = new Array<Pending<Varbind | Failure>>(questions.length);
  let waits = false;
  let left = room;
  for (let at = 0; at < questions.length; at++) {
    const position = at + 1;
    let found: Pending<Varbind>;
    try {
      found = answer(scope, questions[at]!);
    } catch (error) {
      const failure = failureAt(position, error);
      return waits ? gather([...answers.slice(0, at), failure]) : failure;
    }
    if (found instanceof Promise) {
      if (questions.length > 1) found.catch(ignore); // The answer may be known before it is awaited.
      answers[at] = found;
      waits = true;
    } else {
      if ((left -= varbindSize(found)) < 0) return TOO_BIG;
      answers[at] = found;
    }
  }
  return waits ? gather(answers) : (answers as Varbind[]);
}

async function gather(answers: readonly Pending<Varbind | Failure>[]): Promise<Outcome> {
  const varbinds = new Array<Varbind>(answers.length);
  for (let at = 0; at < answers.length; at++) {
    try {
      const answer = await answers[at]!;
      if (answer instanceof Failure) return answer;
      varbinds[at] = answer;
    } catch (error) {
      return failureAt(at + 1, error);
    }
  }
  return varbinds;
}
