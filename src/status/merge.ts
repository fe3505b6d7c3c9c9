/** Sets the visitor's own verdict beside those of monitors. */
import type { SnapshotPage } from "./snapshot.js";
import { isUp, type Status, type Verdict } from "./verdict.js";

/** One witness's word on one page. */
export interface WitnessVerdict {
  witness: string;
  fresh: boolean;
  page: Pick<SnapshotPage, "status" | "evidence" | "blocksBrowsers">;
}

export interface Merged<T extends WitnessVerdict> {
  status: Status;
  /**
   * `theirs`: the status is the witnesses'. `unreached`: up here, though not for them. `onlyYou`: down only here.
   * `everyone` and `others`: down here, and for all or for some of them. Absent when they change nothing.
   */
  note?: "theirs" | "unreached" | "onlyYou" | "everyone" | "others";
  /** The majority, with the one that knows most first. */
  majority: T[];
  /** How many witnesses had a say. */
  voters: number;
}

/** A tie goes to the earlier one. */
const WORST_FIRST: Status[] = ["offline", "degraded", "maintenance", "online"];

export function merge<T extends WitnessVerdict>(
  own: Pick<Verdict, "status" | "evidence">,
  testimonies: T[],
): Merged<T> {
  const voters = testimonies.filter(({ fresh, page }) => fresh && page.status !== "unknown");
  const knows = ({ page }: T): number => Number(page.evidence !== "none") + Number(page.blocksBrowsers === true);
  const majority = WORST_FIRST.map((status) => voters.filter(({ page }) => page.status === status))
    .reduce((most, next) => (next.length > most.length ? next : most))
    .sort((a, b) => knows(b) - knows(a));
  const result = (status: Status, note?: Merged<T>["note"]): Merged<T> => ({
    status,
    note,
    majority,
    voters: voters.length,
  });

  const theirs = majority[0]?.page;
  if (!theirs) return result(own.status);
  if (own.status === "unknown") return result(theirs.status, "theirs");
  if (isUp(own.status)) {
    // The visitor saw only that something answered, and the witnesses have read what it was.
    const blind = own.evidence === "answer" || own.evidence === "image";
    const readTrouble = theirs.status === "degraded" || (theirs.status === "offline" && theirs.evidence !== "none");
    if (blind && readTrouble) return result(theirs.status, "theirs");
    return result(own.status, theirs.status === "offline" ? "unreached" : undefined);
  }
  if (own.status !== "offline") return result(own.status);
  if (theirs.status === "offline") return result("offline", majority.length === voters.length ? "everyone" : "others");
  if (theirs.status !== "online" || own.evidence !== "none") return result("offline");
  return theirs.blocksBrowsers === true ? result("online", "theirs") : result("degraded", "onlyYou");
}
