import {
  Alternative,
  AltingBarrier,
  AltingBarrierError,
  Barrier,
  BarrierError,
  Bucket,
  Channel,
  Crew,
  IllegalStateException,
  par,
  Skip,
  select,
  timeout,
} from "@jcsp/lang";
import { Rounds, trigger, waitFor } from "@jcsp/lang/extend";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { REASON, statesOf, track } from "./support.js";

describe("Barrier", () => {
  test("keeps processes in step, round after round", async () => {
    const barrier = new Barrier(4);
    const log: number[] = [];
    const stepper = (delay: number) => async () => {
      for (let round = 0; round < 50; round++) {
        for (let tick = 0; tick < delay; tick++) await Promise.resolve();
        log.push(round);
        await barrier.sync();
      }
    };
    await par(...[0, 1, 5, 20].map(stepper));
    expect(log).toEqual(Array.from({ length: 200 }, (_, index) => index >> 2));
  });

  test("enroll joins the current round, and resign or reset can end it", async () => {
    const barrier = new Barrier(2);
    const first = track(barrier.sync());
    barrier.enroll();
    const second = track(barrier.sync());
    expect(await statesOf(first, second)).toBe("waiting waiting");
    barrier.resign();
    const third = track(barrier.sync());
    expect(await statesOf(first, second, third)).toBe("resolved resolved waiting");
    barrier.reset(1);
    expect(await statesOf(third)).toBe("resolved");
  });

  test("an abort takes back the arrival", async () => {
    const barrier = new Barrier(2);
    const controller = new AbortController();
    const aborted = track(barrier.sync(controller));
    controller.abort(REASON);
    expect(await statesOf(aborted, track(barrier.sync()))).toBe("rejected waiting");
  });

  test("with nobody enrolled, sync returns and resign throws", async () => {
    const barrier = new Barrier(0, { name: "step" });
    await barrier.sync();
    expect(() => barrier.resign()).toThrow(BarrierError);
    expect(() => barrier.resign()).toThrow('barrier "step"');
    expect(() => new Barrier(-1)).toThrow(RangeError);
    expect(() => barrier.reset(1.5)).toThrow(RangeError);
  });
});

describe("AltingBarrier", () => {
  test("fires only when all offer at once, and then all choose it", async () => {
    const [a, b, c] = AltingBarrier.create(3);
    const channel = Channel.one2one();
    const alternative = new Alternative([channel.in(), a]);
    const [distracted, patient] = [alternative.priSelect(), track(b.sync())];
    void channel.out().write(1);
    expect([await distracted, await c.poll(0), await statesOf(patient)]).toEqual([0, false, "waiting"]);
    await channel.in().read();

    const again = alternative.priSelect();
    const last = select({ c, skip: new Skip() }, { priority: true });
    void channel.out().write(2);
    expect([await again, (await last).key, await statesOf(patient)]).toEqual([1, "c", "resolved"]);
  });

  test("among overlapping barriers, every party counts the same rounds", async () => {
    const parties = fc.uniqueArray(fc.nat(3), { minLength: 1 });
    const property = fc.asyncProperty(fc.array(parties, { minLength: 1, maxLength: 4 }), async (barriers) => {
      const frontEnds = barriers.map((members) => AltingBarrier.create(members.length));
      const counts = barriers.map((members) => members.map(() => 0));
      const stop = new AbortController();
      let choices = 0;
      const party = (who: number) => async () => {
        const cases = Object.fromEntries(barriers.map((members, at) => [at, frontEnds[at][members.indexOf(who)]]));
        for (let turn = 0; ; turn++) {
          const { key } = await select({ ...cases, none: turn % 3 === 0 && timeout(0) }, stop);
          if (key !== "none") counts[key][barriers[key].indexOf(who)]++;
          if (++choices === 100) stop.abort(REASON);
        }
      };
      await expect(par(...[0, 1, 2, 3].map(party))).rejects.toBe(REASON);
      for (const each of counts) expect(new Set(each).size).toBe(1);
      expect(counts.flat().some((count) => count > 0)).toBe(true);
    });
    await fc.assert(property, { seed: 2007, numRuns: 100 });
  });

  test("one front-end twice in a choice counts once, and an abort withdraws it", async () => {
    const [a, b] = AltingBarrier.create(2);
    const controller = new AbortController();
    const twice = track(select({ a, again: a }, controller));
    expect(await statesOf(twice)).toBe("waiting");
    controller.abort(REASON);
    expect(await b.poll(1)).toBe(false);
  });

  test("expand adds parties; resign, contract and disposal can fire it", async () => {
    const parent = AltingBarrier.create();
    const [one, several, other] = [parent.expand(), parent.expand(2), parent.expand()];
    const sync = track(other.sync());
    parent.contract(several);
    one.resign();
    one.reset();
    one.contract();
    expect(await statesOf(sync)).toBe("waiting");
    parent.resign();
    expect(await statesOf(sync)).toBe("resolved");
    parent.enroll();
    const next = track(other.sync());
    expect(await statesOf(next)).toBe("waiting");
    parent[Symbol.dispose]();
    expect(await statesOf(next)).toBe("resolved");
  });

  test("misuse throws, and leaves the barrier well", async () => {
    const [a, b, resigned] = AltingBarrier.create(3);
    resigned.resign();
    const offer = a.sync();
    await expect(a.sync()).rejects.toThrow("each process needs its own");
    await expect(select({ resigned, skip: new Skip() }, { priority: true })).rejects.toThrow("is resigned");
    for (const method of ["resign", "expand", "contract", "mark"] as const) {
      for (const frontEnd of [a, resigned]) expect(() => frontEnd[method]()).toThrow(AltingBarrierError);
    }
    for (const others of [[a], [b], [AltingBarrier.create()]])
      expect(() => b.contract(others)).toThrow(AltingBarrierError);
    expect(() => b.enroll()).toThrow(AltingBarrierError);
    for (const bad of [() => b.contract([]), () => b.expand(0), () => AltingBarrier.create(0)])
      expect(bad).toThrow(RangeError);
    expect(await b.poll(0)).toBe(true);
    await offer;
  });
});

describe("Rounds with a keeper", () => {
  function kept(enrolled: number) {
    const log: unknown[] = [];
    const rounds = new Rounds({ kind: "barrier", name: undefined }, enrolled);
    rounds.keeper = {
      onComplete: () => log.push("complete"),
      onIncomplete: () => log.push("incomplete"),
      onEnrolment: (count) => log.push(count),
    };
    return { rounds, log };
  }

  test("reports each change, and waits for the keeper", async () => {
    const { rounds, log } = kept(2);
    const controller = new AbortController();
    const calls = [track(waitFor(rounds)), track(waitFor(rounds, controller))];
    controller.abort(REASON);
    rounds.setEnrolled(1);
    rounds.setEnrolled(2);
    expect(log).toEqual(["complete", "incomplete", 1, "complete", "incomplete", 2]);
    expect(await statesOf(...calls)).toBe("waiting rejected");
    rounds.fail(REASON);
    expect(await statesOf(...calls)).toBe("rejected rejected");
  });

  test("a held round outlasts an abort, and leaves a newcomer for the next", async () => {
    const { rounds, log } = kept(1);
    const controller = new AbortController();
    const held = track(waitFor(rounds, controller));
    rounds.hold((reason) => log.push(reason));
    controller.abort(REASON);
    const newcomer = track(waitFor(rounds));
    rounds.finish();
    expect([await statesOf(held, newcomer), log]).toEqual(["resolved waiting", ["complete", REASON, "complete"]]);
  });

  test("release lets choices start again", async () => {
    const { rounds, log } = kept(1);
    const channel = Channel.one2one();
    const barrier = { [trigger]: { isReady: () => rounds.awaitsLast, enqueue: (waiter) => rounds.enqueue(waiter) } };
    const chosen = select({ barrier, input: channel.in() });
    rounds.hold();
    rounds.release();
    rounds.hold();
    void channel.out().write(1);
    rounds.release();
    expect([(await chosen).key, rounds.waiting, log]).toEqual(["input", 0, ["complete", "complete"]]);
  });
});

test("a Bucket holds processes until the next flush", async () => {
  const bucket = new Bucket();
  expect(bucket.flush()).toBe(0);
  const controller = new AbortController();
  const calls = [bucket.fallInto(), bucket.fallInto(controller), bucket.fallInto()].map(track);
  controller.abort(REASON);
  expect([await statesOf(...calls), bucket.holding()]).toEqual(["waiting rejected waiting", 2]);
  expect(bucket.flush()).toBe(2);
  expect(await statesOf(...calls, track(bucket.fallInto()))).toBe("resolved rejected resolved waiting");
});

describe("Crew", () => {
  test("admits many readers or one writer, in order of arrival", async () => {
    const crew = new Crew();
    const calls = [crew.startRead(), crew.startRead(), crew.startWrite(), crew.startRead(), crew.startWrite()].map(
      track,
    );
    crew.endRead();
    expect(await statesOf(...calls)).toBe("resolved resolved waiting waiting waiting");
    crew.endRead();
    expect(await statesOf(...calls.slice(2))).toBe("resolved waiting waiting");
    crew.endWrite();
    expect(await statesOf(...calls.slice(3))).toBe("resolved waiting");
  });

  test("a writer that aborts no longer holds back readers", async () => {
    const crew = new Crew();
    const controller = new AbortController();
    const calls = [crew.startRead(), crew.startWrite(controller), crew.startRead()].map(track);
    controller.abort(REASON);
    expect(await statesOf(...calls)).toBe("resolved rejected resolved");
  });

  test("the scoped forms let go whatever happens", async () => {
    const crew = new Crew({ count: 0 });
    await expect(crew.write(() => Promise.reject(REASON))).rejects.toBe(REASON);
    await expect(crew.read(() => Promise.reject(REASON))).rejects.toBe(REASON);
    const increment = () => crew.write(async (shared) => (shared.count = (await Promise.resolve(shared.count)) + 1));
    await par(increment, increment, increment);
    expect([await crew.read(({ count }) => count), crew.getShared()]).toEqual([3, { count: 3 }]);
    expect(() => crew.endRead()).toThrow(IllegalStateException);
    expect(() => crew.endWrite()).toThrow(IllegalStateException);
  });
});
