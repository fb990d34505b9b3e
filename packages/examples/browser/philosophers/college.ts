// The processes at the table. They know nothing of the page.
import { Channel, type ChannelOutput, type CSProcess, Parallel, select, timeout } from "@jcsp/lang";

export const SEATS = 5;

export type Activity = "thinking" | "hungry" | "seated" | "one fork" | "eating";

export interface Report {
  readonly seat: number;
  readonly activity: Activity;
}

/** @param pace How many milliseconds a moment lasts. */
export function college(reports: ChannelOutput<Report>, hasButler: boolean, pace: () => number): Parallel {
  const forks = Array.from({ length: SEATS }, () => ({ up: Channel.any2one<null>(), down: Channel.any2one<null>() }));
  const [sit, stand] = [Channel.any2one<null>(), Channel.any2one<null>()];

  const fork = ({ up, down }: (typeof forks)[number]): CSProcess =>
    async function fork(context) {
      for (;;) {
        await up.in().read(context);
        await down.in().read(context);
      }
    };

  const butler: CSProcess = async (context) => {
    const places = hasButler ? SEATS - 1 : SEATS;
    for (let seated = 0; ; ) {
      const { key } = await select({ sit: seated < places && sit.in(), stand: stand.in() }, context);
      seated += key === "sit" ? 1 : -1;
    }
  };

  const philosopher = (seat: number): CSProcess =>
    async function philosopher(context) {
      const [first, second] = [forks[seat], forks[(seat + 1) % SEATS]];
      const spend = async (activity: Activity, moments: number): Promise<void> => {
        await reports.write({ seat, activity }, context);
        await select({ over: timeout(moments * pace()) }, context);
      };
      for (;;) {
        await spend("thinking", 0.5 + Math.random() * 5);
        await spend("hungry", 0.3);
        await sit.out().write(null, context);
        await spend("seated", 0.5);
        await first?.up.out().write(null, context);
        await spend("one fork", 1.5);
        await second?.up.out().write(null, context);
        await spend("eating", 1 + Math.random() * 2);
        // Reported first, so that the picture never shows one fork in two hands.
        await spend("seated", 0);
        for (const held of [first, second]) await held?.down.out().write(null, context);
        await stand.out().write(null, context);
      }
    };

  return new Parallel([butler, ...forks.map(fork), ...forks.map((_, seat) => philosopher(seat))]);
}
